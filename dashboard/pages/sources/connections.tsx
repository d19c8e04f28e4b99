import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api } from '../../api.ts';
import { Empty, Loaded, Problem } from '../../components/states.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { AddConnection } from './connections-add.tsx';
import { ConnectionCard, POLL_MS } from './connections-card.tsx';
import { KIND_NAMES, type Kind } from './connections-kinds.tsx';

export function Connections(): ReactNode {
  const { path } = useClient();
  const { isAdmin } = useSession();
  const [adding, setAdding] = useState<Kind>();
  // One page holds as many as a client may have.
  const list = api.useQuery(
    'get',
    '/v2/clients/{client_id}/connections',
    { params: { path } },
    { refetchInterval: ({ state }) => (state.data?.data.some(({ job_id }) => job_id) ? POLL_MS : false) },
  );
  const sync = api.useMutation('post', '/v2/clients/{client_id}/connections/{connection_id}/sync');
  const startSync = (connection_id: string): void => sync.mutate({ params: { path: { ...path, connection_id } } });
  function added(id: string): void {
    setAdding(undefined);
    startSync(id);
  }

  return (
    <Panel
      title="Connections"
      subtitle="People, seats, sign-ins and grants, read about every six hours. Nothing is installed."
      actions={
        isAdmin &&
        Object.entries(KIND_NAMES).map(([kind, name]) => (
          <button key={kind} type="button" aria-label={`Connect ${name}`} onClick={() => setAdding(kind as Kind)}>
            <Plus /> {name}
          </button>
        ))
      }
    >
      <Problem error={sync.error} />
      <Loaded query={list} rows={2}>
        {({ data }) =>
          data.length === 0 ? (
            <Empty title="Nothing is connected yet">
              {isAdmin ? 'Choose the service that this client signs in with.' : 'An admin can add a connection.'}
            </Empty>
          ) : (
            data.map((each) => <ConnectionCard key={each.id} connection={each} onSync={() => startSync(each.id)} />)
          )
        }
      </Loaded>
      {adding && <AddConnection kind={adding} onAdded={added} onClose={() => setAdding(undefined)} />}
    </Panel>
  );
}
