import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Search } from '../../components/controls.tsx';
import { Field } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';

export function Vendors(): ReactNode {
  const { isAdmin } = useSession();
  const list = useList(['name']);
  const query = api.useQuery(
    'get',
    '/v2/catalog-vendors',
    { params: { query: { ...list.query, q: useUrl().get('q') } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title="Vendors"
      actions={
        <>
          <Search label="Search vendors" />
          {isAdmin && (
            <Action
              label="Add a vendor"
              title="Add a private vendor"
              submit="Add vendor"
              look="primary"
              run={(value) =>
                client.POST('/v2/catalog-vendors', { body: { name: value('name'), url: value('url') || null } })
              }
            >
              <Field label="Name" name="name" maxLength={200} required />
              <Field label="Website" name="url" type="url" placeholder="https://" />
            </Action>
          )}
        </>
      }
    >
      <ListTable
        label="Vendors"
        query={query}
        list={list}
        idOf={({ id }) => id}
        empty={<Empty title="No vendor matches" />}
        columns={[
          { title: 'Vendor', sort: 'name', cell: ({ id, name }) => <Link href={`/catalog?vendor=${id}`}>{name}</Link> },
          { title: 'Website', cell: ({ url }) => url },
        ]}
      />
    </Panel>
  );
}

export function Categories(): ReactNode {
  const { isAdmin } = useSession();
  const list = useList(['name']);
  const query = api.useQuery(
    'get',
    '/v2/catalog-categories',
    { params: { query: { ...list.query, q: useUrl().get('q') } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title="Categories"
      actions={
        <>
          <Search label="Search categories" />
          {isAdmin && (
            <Action
              label="Add a category"
              title="Add a private category"
              submit="Add category"
              look="primary"
              run={(value) => client.POST('/v2/catalog-categories', { body: { name: value('name') } })}
            >
              <Field label="Name" name="name" maxLength={200} required />
            </Action>
          )}
        </>
      }
    >
      <ListTable
        label="Categories"
        query={query}
        list={list}
        idOf={({ id }) => id}
        empty={<Empty title="No category matches" />}
        columns={[
          {
            title: 'Category',
            sort: 'name',
            cell: ({ id, name }) => <Link href={`/catalog?category=${id}`}>{name}</Link>,
          },
        ]}
      />
    </Panel>
  );
}
