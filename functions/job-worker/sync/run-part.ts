// Runs one part, and puts into words how it ended.
import type { Credentials } from '../../../shared/connections/settings.ts';
import type { PartState } from '../../../shared/connections/stored.ts';
import type { Transact } from '../../../shared/db/session.ts';
import { ApiError } from '../../../shared/errors.ts';
import { describeError, logger } from '../../../shared/logger.ts';
import { OutboundRefused, OutboundUnreachable } from '../../../shared/outbound/request.ts';
import type { Sink } from '../evidence/sink.ts';
import { TaskFailure } from '../tasks/task.ts';
import type { Prepared } from './prepare.ts';
import { CredentialsRefused, OutOfTime, type Part, PartFailed, PartUnavailable } from './provider.ts';
import { storeCursor, storePart } from './state.ts';

export interface PartRun {
  connection: Prepared;
  transact: Transact;
  sink: Sink;
  until: number;
}

const MAX_MESSAGE_LENGTH = 1_000;
/** Anything shorter is no real secret, and hiding it would garble the message. */
const SHORTEST_SECRET = 8;
const UNEXPECTED = "The provider's answer could not be read or stored. The next sync tries again";

/** A message may quote the provider, which may quote the request. */
function shown(message: string, credentials: Credentials): string {
  const secret = 'secret' in credentials ? credentials.secret : credentials.service_account_key.private_key;
  const hidden = secret.length < SHORTEST_SECRET ? message : message.replaceAll(secret, '[secret]');
  return hidden.replaceAll('\0', '').slice(0, MAX_MESSAGE_LENGTH).toWellFormed();
}

function describeFailure(error: unknown, part: Part): string {
  const isWorded = [PartUnavailable, PartFailed, CredentialsRefused].some((kind) => error instanceof kind);
  if (isWorded) return (error as Error).message;
  if (error instanceof OutboundRefused) return `A request to the provider was stopped. ${error.message}`;
  if (error instanceof OutboundUnreachable) return `The provider could not be reached. ${error.message}`;
  logger.error('A part of a sync failed', { part: part.name, failure: describeError(error) });
  return UNEXPECTED;
}

/** Gives nothing if time ran out. Throws if the whole sync must end or be tried again. */
export async function runPart(part: Part, run: PartRun): Promise<PartState | undefined> {
  const { connection, transact, sink, until } = run;
  const { id, credentials, cursors } = connection;
  async function saveCursor(cursor: unknown): Promise<void> {
    await sink.flush();
    if (cursor !== undefined) await transact((db) => storeCursor(db, id, part.name, cursor));
  }
  async function end(state: PartState['state'], words: string | undefined): Promise<PartState> {
    const message = words ? shown(words, credentials) : null;
    const ended = { name: part.name, title: part.title, state, message, synced_at: new Date().toISOString() };
    await transact((db) => storePart(db, id, ended));
    return ended;
  }

  try {
    const { cursor, notice } = await part.run({ sink, cursor: cursors[part.name], saveCursor, until });
    await saveCursor(cursor);
    return await end('ok', notice);
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    // Our own database is at fault, and the job is retried.
    if (error instanceof ApiError && error.code === 'unavailable') throw error;
    // Throws if the cause was a change to the connection, or the loss of the job.
    await transact(async () => {});
    const ended = await end(error instanceof PartUnavailable ? 'unavailable' : 'failed', describeFailure(error, part));
    if (error instanceof CredentialsRefused) throw new TaskFailure(ended.message ?? 'The credentials were refused');
    return ended;
  }
}
