import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Badge, Person } from '../../components/figures.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import type { AppProps } from './app-props.ts';

export function Reach({ grant }: { grant: Schemas['Grant'] }): ReactNode {
  if (!grant.is_sensitive) return <span className="muted">No mail or files</span>;
  return (
    <span className="facts">
      {grant.reaches_mail && <Badge tone="bad">Mail</Badge>}
      {grant.reaches_files && <Badge tone="bad">Files</Badge>}
    </span>
  );
}

export function Scopes({ grant: { kind, scopes } }: { grant: Schemas['Grant'] }): ReactNode {
  return <small className="scopes">{kind === 'assignment' ? 'Assigned, and may sign in' : scopes.join(', ')}</small>;
}

export function Grants({ path }: AppProps): ReactNode {
  const list = useList(['username'], { prefix: 'grants_', pageSize: 10 });
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/apps/{app_id}/grants',
    { params: { path, query: list.query } },
    KEEP_PAGE,
  );
  return (
    <Panel title="Who gave it access" subtitle="A grant is access, not use.">
      <ListTable
        label="Grants"
        query={query}
        list={list}
        idOf={(grant) => grant.id}
        empty={<Empty title="Nobody has given it access" />}
        columns={[
          {
            title: 'Person',
            sort: 'username',
            cell: ({ user }) => (user ? <Person user={user} /> : 'The whole organisation'),
          },
          { title: 'Reaches', cell: (grant) => <Reach grant={grant} /> },
          { title: 'Scopes', cell: (grant) => <Scopes grant={grant} /> },
        ]}
      />
    </Panel>
  );
}
