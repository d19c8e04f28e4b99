import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Filter, Search, Tabs } from '../../components/controls.tsx';
import { Logo } from '../../components/figures.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count, day, plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useCategories } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { AppFields, appIn, Ownership, TYPES } from './fields.tsx';
import { Categories, Vendors } from './groupings.tsx';

function NewApp(): ReactNode {
  const [, navigate] = useLocation();
  async function create(value: (name: string) => string): Promise<void> {
    const { data } = await client.POST('/v2/catalog-apps', { body: appIn(value) });
    navigate(`/catalog/${data?.id}`);
  }
  return (
    <Action label="Add a private app" title="Add a private app" submit="Add app" look="primary" run={create}>
      <AppFields />
    </Action>
  );
}

function Apps(): ReactNode {
  const { isAdmin } = useSession();
  const url = useUrl();
  const list = useList(['canonical_name', 'created_at']);
  const filters = {
    q: url.get('q'),
    type: url.oneOf('type', ['', 'browser', 'desktop']) || undefined,
    category_ids: url.get('category')?.split(','),
    vendor_ids: url.get('vendor')?.split(','),
  };
  const query = api.useQuery(
    'get',
    '/v2/catalog-apps',
    { params: { query: { ...list.query, ...filters } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title={filters.vendor_ids ? 'One vendor’s apps' : 'Apps'}
      actions={
        <>
          <Search label="Search the catalog" />
          <Filter label="Category" name="category" all="All categories" options={useCategories()} />
          <Filter label="Type" name="type" all="Any type" options={TYPES} />
          {isAdmin && <NewApp />}
        </>
      }
    >
      <ListTable
        label="Catalog apps"
        query={query}
        list={list}
        idOf={(app) => app.id}
        empty={<Empty title="No app matches" />}
        columns={[
          {
            title: 'App',
            sort: 'canonical_name',
            cell: (app) => (
              <Link className="app-link" href={`/catalog/${app.id}`}>
                <Logo app={app} />
                {app.canonical_name}
              </Link>
            ),
          },
          { title: 'Vendor', cell: (app) => app.vendor?.name },
          { title: 'Categories', cell: (app) => app.categories.map(({ name }) => name).join(', ') },
          { title: 'Entry', cell: (app) => <Ownership isShared={app.is_shared} /> },
          { title: 'Added', sort: 'created_at', cell: (app) => day(app.created_at) },
        ]}
      />
    </Panel>
  );
}

const LISTS = { apps: Apps, vendors: Vendors, categories: Categories };
const FILTERS = {
  q: undefined,
  type: undefined,
  category: undefined,
  vendor: undefined,
  sort: undefined,
  order: undefined,
};

export function Catalog(): ReactNode {
  const summary = api.useQuery('get', '/v2/catalog-apps/summary').data;
  const List = LISTS[useUrl().oneOf('list', ['apps', 'vendors', 'categories'])];
  return (
    <Page
      title="Catalog"
      subtitle={
        summary &&
        `Sightline recognises ${plural(summary.total, 'app')}: ${count(summary.shared)} shared, and ${count(summary.private)} private to you`
      }
    >
      <div className="tab-bar">
        <Tabs
          label="List"
          name="list"
          tabs={{ apps: 'Apps', vendors: 'Vendors', categories: 'Categories' }}
          clears={FILTERS}
        />
      </div>
      <List />
    </Page>
  );
}
