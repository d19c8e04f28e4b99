import { type ReactNode, useEffect, useState } from 'react';
import { api, queryClient } from '../../api.ts';
import { Problem } from '../../components/states.tsx';
import { ago, moment } from '../../format.ts';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { DeleteConnection, ONE_CONNECTION, ReplaceSecret } from './connections-dialogs.tsx';
import { type Connection, KIND_NAMES, tenantOf } from './connections-kinds.tsx';

export const POLL_MS = 1_000;

const BADGES = {
  pending: ['plain', 'Not synced yet'],
  ok: ['good', 'Working'],
  partial: ['warn', 'Partly working'],
  unavailable: ['warn', 'Unavailable'],
  failed: ['bad', 'Failed'],
} as const;

function State({ state }: { state: keyof typeof BADGES }): ReactNode {
  const [look, label] = BADGES[state];
  return <span className={`badge ${look}`}>{label}</span>;
}

function Syncing({ jobId }: { jobId: string }): ReactNode {
  const params = { path: { ...useClient().path, job_id: jobId } };
  const job = api.useQuery('get', '/v2/clients/{client_id}/jobs/{job_id}', { params }, { refetchInterval: POLL_MS });
  // What the sync found shows in every figure.
  useEffect(() => () => void queryClient.invalidateQueries(), []);
  return <progress aria-label="Syncing" value={job.data?.progress || undefined} />;
}

function timesOf({ last_sync_at, next_sync_at }: Connection): string {
  const last = last_sync_at ? `Last sync: ${ago(last_sync_at).toLowerCase()}. ` : '';
  if (!next_sync_at) return `${last}It syncs only when you ask.`;
  return `${last}Next: ${Date.parse(next_sync_at) > Date.now() ? `after ${moment(next_sync_at)}` : 'soon'}.`;
}

export function ConnectionCard({ connection, onSync }: { connection: Connection; onSync(): void }): ReactNode {
  const { id, kind, status, message, parts, is_paused, job_id } = connection;
  const params = { path: { ...useClient().path, connection_id: id } };
  const { isAdmin } = useSession();
  const change = api.useMutation('patch', ONE_CONNECTION);
  const [dialog, setDialog] = useState<'secret' | 'delete'>();
  const close = (): void => setDialog(undefined);
  function replaced(): void {
    close();
    onSync();
  }

  return (
    <article className="connection" aria-label={`${KIND_NAMES[kind]} ${tenantOf(connection)}`}>
      <header>
        <div>
          <div className="facts">
            <h3>{KIND_NAMES[kind]}</h3>
            <span className="muted">{tenantOf(connection)}</span>
            {job_id ? <Syncing jobId={job_id} /> : <State state={status} />}
            {is_paused && <span className="badge plain">Paused</span>}
          </div>
          <p className="muted">{timesOf(connection)}</p>
        </div>
        {isAdmin && (
          <div className="actions">
            <button type="button" aria-disabled={Boolean(job_id)} onClick={onSync}>
              Sync now
            </button>
            <button type="button" onClick={() => change.mutate({ params, body: { is_paused: !is_paused } })}>
              {is_paused ? 'Resume' : 'Pause'}
            </button>
            <button type="button" onClick={() => setDialog('secret')}>
              Replace secret
            </button>
            <button type="button" onClick={() => setDialog('delete')}>
              Delete
            </button>
          </div>
        )}
      </header>
      <Problem error={change.error} />
      {message && <p className="notice bad">{message}</p>}
      <dl>
        {parts.map((part) => (
          <div key={part.name}>
            <dt>{part.title}</dt>
            <dd title={part.synced_at ? moment(part.synced_at) : undefined}>
              <State state={part.state} /> {part.message !== message && part.message}
            </dd>
          </div>
        ))}
      </dl>
      {dialog === 'secret' && <ReplaceSecret connection={connection} onReplaced={replaced} onClose={close} />}
      {dialog === 'delete' && <DeleteConnection connection={connection} onClose={close} />}
    </article>
  );
}
