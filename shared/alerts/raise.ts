// Writes alerts, in the transaction of their cause.
import sql, { type Sql } from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { announceAlerts } from './announce.ts';

/** What brought the facts in, which decides when many become one summary. */
export interface Cause {
  /** The job, or else the source. */
  id: string;
  /** A `batch` is small or stands alone, while a `bulk` import sends many large ones. */
  kind: 'device' | 'batch' | 'bulk' | 'job';
  /** A connection's first sync, all of whose facts go into the summary. */
  isFirst?: boolean;
}

/** From this many facts at once, they are a flood. */
const FLOOD = 6;
/** How long a summary waits for more. A job lets its own go when it ends, so that wait only matters if it dies. */
const QUIET_TIME = { job: '1 hour', other: '15 seconds' };

/** `facts` is a jsonb array, or null, of what the routine raise_alerts takes. */
export async function raiseAlerts(
  db: Db,
  clientId: string,
  facts: Sql,
  cause?: Cause,
  foldFrom = FLOOD,
): Promise<void> {
  const { id = '', kind, isFirst } = cause ?? {};
  const { is_raised } = await db.one<{ is_raised: boolean }>(sql`
    SELECT raise_alerts(${clientId}, ${facts}, ${id}, ${isFirst ? 1 : foldFrom}, ${kind === 'job' || kind === 'bulk'},
      ${QUIET_TIME[kind === 'job' ? 'job' : 'other']}) AS is_raised`);
  if (is_raised) await announceAlerts(db);
}

/** The job has ended, so its summary is whole. */
export async function releaseSummary(db: Db, clientId: string, jobId: string): Promise<void> {
  const released = await db.rows(sql`
    UPDATE alerts SET ready_at = now()
    WHERE client_id = ${clientId} AND summary_id IS NULL AND dispatched_at IS NULL AND starts_with(fact, ${jobId}) RETURNING id`);
  if (released.length > 0) await announceAlerts(db);
}

export async function raiseIfRenewalIsNear(db: Db, appId: string): Promise<void> {
  const { is_raised } = await db.one<{ is_raised: boolean }>(sql`SELECT raise_renewal_alerts(${appId}) AS is_raised`);
  if (is_raised) await announceAlerts(db);
}
