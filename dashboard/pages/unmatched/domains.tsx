import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { UsedTime } from '../../components/time.tsx';
import { count, day } from '../../format.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';

type Domain = Schemas['UnmatchedDomain'];

function hostsOf({ hosts, host_count }: Domain): string {
  const shown = hosts.slice(0, 3).map((host) => host.name);
  return [...shown, ...(host_count > shown.length ? [`${count(host_count - shown.length)} more`] : [])].join(', ');
}

/** `actions` are for a domain's busiest host, and are left out for someone who may not act. */
export function Domains({ actions }: { actions?: (host: Schemas['UnmatchedSignal']) => ReactNode }): ReactNode {
  const { path } = useClient();
  const q = useUrl().get('q');
  const list = useList(['user_count', 'active_time_ms', 'name', 'last_seen_date']);
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/unmatched-domains',
    { params: { path, query: { ...list.query, q } } },
    KEEP_PAGE,
  );
  return (
    <ListTable
      label="Domains"
      query={query}
      list={list}
      idOf={(domain) => domain.name}
      empty={<Empty title={q ? 'No domain matches' : 'No site to review'} />}
      columns={[
        { title: 'Domain', sort: 'name', cell: (domain) => <code>{domain.name}</code> },
        {
          title: 'People, last 14 days',
          sort: 'user_count',
          kind: 'number',
          cell: (domain) => count(domain.user_count),
        },
        {
          title: 'Active time',
          sort: 'active_time_ms',
          kind: 'number',
          cell: (domain) => <UsedTime ms={domain.active_time_ms} />,
        },
        { title: 'Hosts', cell: hostsOf },
        { title: 'Last seen', sort: 'last_seen_date', cell: (domain) => day(domain.last_seen_date) },
        actions !== undefined && {
          title: 'Busiest host',
          kind: 'controls',
          cell: ({ hosts: [host] }) => host && actions(host),
        },
      ]}
    />
  );
}
