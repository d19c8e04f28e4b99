import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { followJob } from '../../components/actions/jobs.ts';
import { Search } from '../../components/controls.tsx';
import { Ago } from '../../components/figures.tsx';
import { Checkbox } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { capitalised } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { KIND_NAMES } from './connections-kinds.tsx';

type Source = Schemas['UsageSource'];

function Remove({ source, connection }: { source: Source; connection?: string }): ReactNode {
  const path = { ...useClient().path, source_id: source.id };
  async function remove(value: (name: string) => string, report: (progress: number) => void): Promise<void> {
    const params = { path, query: { remove_users: Boolean(value('users')) } };
    await followJob(
      path.client_id,
      await client.DELETE('/v2/clients/{client_id}/usage-sources/{source_id}', { params }),
      report,
    );
  }
  return (
    <Action inRow label="Remove" title={`Remove ${source.name}`} submit="Remove its usage" look="danger" run={remove}>
      <p>
        All that it sent leaves every total, which can take a few minutes for a large one. The apps that it discovered
        stay.
      </p>
      {connection && (
        <p className="notice warn">
          This is the connection to {connection}. Its next sync starts anew, and brings back only what {connection}{' '}
          still keeps. To stop it, delete the connection first.
        </p>
      )}
      {source.kind === 'device' && <p>The device stays enrolled, and what it sends from now on counts.</p>}
      <Checkbox name="users" label="Also delete the people whom only it knows" />
    </Action>
  );
}

export function SourceList(): ReactNode {
  const { path } = useClient();
  const { isAdmin } = useSession();
  const connections = api.useQuery('get', '/v2/clients/{client_id}/connections', { params: { path } }).data?.data;
  function connectionOf({ id }: Source): string | undefined {
    const connection = connections?.find(({ source_id }) => source_id === id);
    return connection && KIND_NAMES[connection.kind];
  }
  const list = useList(['created_at', 'name', 'last_report_at'], { pageSize: 10 });
  const q = useUrl().get('q');
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/usage-sources',
    { params: { path, query: { ...list.query, q } } },
    KEEP_PAGE,
  );
  return (
    <Panel title="What has sent usage" actions={<Search label="Search sources" />}>
      <ListTable
        label="Sources"
        query={query}
        list={list}
        idOf={(source) => source.id}
        empty={<Empty title={q ? 'No source matches' : 'Nothing has sent usage yet'} />}
        columns={[
          { title: 'Source', sort: 'name', cell: (source) => source.name },
          { title: 'Kind', cell: (source) => (connectionOf(source) ? 'Connection' : capitalised(source.kind)) },
          { title: 'First sent', sort: 'created_at', cell: (source) => <Ago instant={source.created_at} /> },
          { title: 'Last sent', sort: 'last_report_at', cell: (source) => <Ago instant={source.last_report_at} /> },
          isAdmin && {
            title: 'Actions',
            kind: 'controls',
            cell: (source) => <Remove source={source} connection={connectionOf(source)} />,
          },
        ]}
      />
    </Panel>
  );
}
