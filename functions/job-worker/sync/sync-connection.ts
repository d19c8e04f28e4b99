// The task that runs a connection's parts in turn. A part that is unavailable, or fails, costs no other.
import type { SyncRequest } from '../../../shared/connections/start-sync.ts';
import type { PartState } from '../../../shared/connections/stored.ts';
import type { Tally } from '../../../shared/evidence.ts';
import { sendOutbound } from '../../../shared/outbound/send.ts';
import { openSink } from '../evidence/open-sink.ts';
import { PROVIDERS } from '../providers/index.ts';
import { type Task, TaskFailure, type TaskRun, UNFINISHED } from '../tasks/task.ts';
import { type Prepared, prepare } from './prepare.ts';
import type { Provider } from './provider.ts';
import { runPart } from './run-part.ts';
import { listParts, storeOutcome } from './state.ts';
import { ConnectionChanged, whileUnchanged } from './unchanged.ts';

interface Checkpoint {
  /** The rest holds only for this revision of the connection, and this source. */
  revision: number;
  sourceId: string;
  ended: PartState[];
  tally?: Tally;
}

type Run = TaskRun<SyncRequest, Checkpoint>;

async function runParts(run: Run, connection: Prepared): Promise<object | typeof UNFINISHED> {
  const { id, revision, sourceId, credentials } = connection;
  const { clientId, checkpoint, until } = run;
  const transact = whileUnchanged(run.transact, connection);
  const parts = (PROVIDERS[credentials.kind] as Provider)(credentials, sendOutbound);
  await transact((db) => listParts(db, id, parts));

  const isResumed = checkpoint?.revision === revision && checkpoint.sourceId === sourceId;
  const done: Checkpoint = isResumed ? checkpoint : { revision, sourceId, ended: [] };
  for (const part of parts) {
    if (done.ended.some(({ name }) => name === part.name)) continue;
    // A sink of its own, so that nothing which a failed part leaves unstored can fail the next.
    const sink = await openSink(transact, clientId, {
      sourceId,
      tally: done.tally,
      cause: { id: run.jobId, kind: 'job', isFirst: connection.isFirst },
    });
    const ended = await runPart(part, { connection, transact, sink, until });
    if (ended) done.ended.push(ended);
    done.tally = sink.tally;
    await run.save(done.ended.length / parts.length, done);
    if (!ended || (Date.now() > until && done.ended.length < parts.length)) return UNFINISHED;
  }

  const { ended, tally } = done;
  if (ended.some(({ state }) => state === 'ok')) return { connection_id: id, source_id: sourceId, parts: ended, tally };
  throw new TaskFailure(`No part of the sync worked. ${ended[0]?.title}: ${ended[0]?.message}`);
}

export const syncConnection: Task<SyncRequest, Checkpoint> = {
  async run(run) {
    const { clientId, request, checkpoint } = run;
    const connection = await run.transact((db) => prepare(db, clientId, request.connection_id, Boolean(checkpoint)));
    return runParts(run, connection).catch((error: unknown) =>
      error instanceof ConnectionChanged ? UNFINISHED : Promise.reject(error),
    );
  },
  cleanUp: ({ transact, clientId, request }, failure) =>
    transact((db) => storeOutcome(db, clientId, request.connection_id, failure)),
};
