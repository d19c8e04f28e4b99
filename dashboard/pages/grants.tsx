import type { ReactNode } from 'react';
import { api, KEEP_PAGE } from '../api.ts';
import { Filter, Search } from '../components/controls.tsx';
import { AppLink, Person } from '../components/figures.tsx';
import { Empty } from '../components/states.tsx';
import { ListTable } from '../components/table.tsx';
import { day } from '../format.ts';
import { Page, Panel } from '../layout/page.tsx';
import { useClient } from '../state/client.ts';
import { useList } from '../state/list.ts';
import { useUrl } from '../state/url.ts';
import { Reach, Scopes } from './app/grants.tsx';

const REACHES = [{ id: 'sensitive', name: 'Mail or files' }];

/** One person's grants, or else all of the client's. */
export function GrantList({ userId }: { userId?: string }): ReactNode {
  const { path } = useClient();
  const url = useUrl();
  const list = useList(['app_name', 'username', 'created_at'], { prefix: 'grants_', pageSize: userId ? 10 : 50 });
  const filters = userId
    ? { user_ids: [userId] }
    : { q: url.get('q'), is_sensitive: url.get('reach') ? true : undefined };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/grants',
    { params: { path, query: { ...list.query, ...filters } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title="Access given to apps"
      subtitle="A grant is access, not use. Connections find them."
      actions={
        !userId && (
          <>
            <Search label="Search apps" />
            <Filter label="Reaches" name="reach" all="Any access" options={REACHES} />
          </>
        )
      }
    >
      <ListTable
        label="Grants"
        query={query}
        list={list}
        idOf={(grant) => grant.id}
        empty={<Empty title="No grant was found" />}
        columns={[
          { title: 'App', sort: 'app_name', cell: ({ app, app_name }) => (app ? <AppLink app={app} /> : app_name) },
          !userId && {
            title: 'Person',
            sort: 'username',
            cell: ({ user }) => (user ? <Person user={user} /> : 'The whole organisation'),
          },
          { title: 'Reaches', cell: (grant) => <Reach grant={grant} /> },
          { title: 'Scopes', cell: (grant) => <Scopes grant={grant} /> },
          { title: 'First seen', sort: 'created_at', cell: (grant) => day(grant.created_at) },
        ]}
      />
    </Panel>
  );
}

export function ClientGrants(): ReactNode {
  return (
    <Page title="Grants" subtitle={useClient().name}>
      <GrantList />
    </Page>
  );
}
