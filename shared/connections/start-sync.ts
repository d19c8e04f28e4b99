import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { notFound } from '../errors.ts';
import { lockJobs } from '../exports/files.ts';
import { currentStatus, findJob, type Job } from '../jobs/job.ts';
import { startTask } from '../jobs/tasks.ts';

export const SYNC_EVERY_HOURS = 6;
const HOUR_MS = 3_600_000;

export interface SyncRequest {
  connection_id: string;
}

/** The id of the sync that is waiting or running, for the row `c` of connections. */
export const unfinishedSync = sql`(SELECT id FROM jobs WHERE id = c.job_id AND ${currentStatus} IN ('pending', 'running'))`;

/** The connection's first turn that is over an hour away. Its id sets the turn, which spreads connections out. */
function nextTurn(connectionId: string): Date {
  const period = SYNC_EVERY_HOURS * HOUR_MS;
  const offset = Number.parseInt(connectionId.slice(0, 8), 16) % period;
  return new Date(Math.ceil((Date.now() + HOUR_MS - offset) / period) * period + offset);
}

/** Gives the sync that is under way, if there is one. */
export async function startSync(db: Db, clientId: string, connectionId: string): Promise<Job> {
  await lockJobs(db, clientId);
  const found = await db.first<{ job_id: string | null }>(sql`
    SELECT ${unfinishedSync} AS job_id FROM connections c WHERE id = ${connectionId} AND NOT is_deleted`);
  if (!found) throw notFound(tables.connections.noun, connectionId);
  const request: SyncRequest = { connection_id: connectionId };
  const job = await (found.job_id ? findJob(db, found.job_id) : startTask(db, clientId, 'sync_connection', request));
  await db.rows(sql`
    UPDATE connections SET job_id = ${job.id}, next_sync_at = ${nextTurn(connectionId)} WHERE id = ${connectionId}`);
  return job;
}
