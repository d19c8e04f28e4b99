// Makes the digests of past months, where they save a reader more than they cost to keep.
import type pg from 'pg';
import sql from 'sql-template-tag';
import { NO_TENANT } from '../../../shared/db/session.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import type { Position } from '../rollups/client-months.ts';
import { ownerTransactions } from './owner-transaction.ts';

export interface Thresholds {
  /** A month is digested from this many rows of usage_app_days. Fewer are read in a millisecond or two. */
  appDays: number;
  /** An app's people are digested from this many in the month. */
  people: number;
}

const WORTH_IT: Thresholds = { appDays: 5_000, people: 200 };

/** 0.1.0's code, which may still write while a deploy runs, knows nothing of digests. */
async function forgetOutdated(owner: pg.ClientBase): Promise<void> {
  const { rows } = await owner.query<Position>(`
    SELECT client_id, month::text FROM digested_months WHERE stamp <> month_stamp(client_id, month)`);
  const transact = ownerTransactions(owner, NO_TENANT);
  for (const { client_id, month } of rows) {
    await transact(async (db) => {
      await awaitUsageLock(db, client_id);
      await db.rows(sql`SELECT forget_digests(${client_id}, ${[month]})`);
    });
  }
}

/** Works until the time, in epoch milliseconds, latest months first. Gives how many it digested. */
export async function digestMonths(owner: pg.ClientBase, until: number, thresholds = WORTH_IT): Promise<number> {
  await forgetOutdated(owner);
  const { rows } = await owner.query<Position>(sql`
    SELECT client_id, month::text FROM usage_app_months used
    WHERE month < month_of((now() AT TIME ZONE 'UTC')::date - 1)
      AND client_id IN (SELECT id FROM clients WHERE NOT is_deleted)
      AND NOT EXISTS (SELECT FROM digested_months done WHERE (done.client_id, done.month) = (used.client_id, used.month))
    GROUP BY client_id, used.month HAVING sum(bit_count(days::bit(32))) >= ${thresholds.appDays}
    ORDER BY used.month DESC`);
  let digested = 0;
  for (const { client_id, month } of rows) {
    if (Date.now() >= until) break;
    const made = await owner.query(sql`SELECT WHERE digest_month(${client_id}, ${month}, ${thresholds.people})`);
    digested += made.rows.length;
  }
  if (digested > 0) await owner.query('ANALYZE digested_months, digest_edges, digest_people');
  return digested;
}
