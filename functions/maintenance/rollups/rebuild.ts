// Recomputes the rollups from the reports, one client-month per transaction.
import type pg from 'pg';
import sql, { join, raw, type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import { userSetWidth } from '../../../shared/usage/people.ts';
import { insertRollup, ROLLUPS } from '../../../shared/usage/rollups.ts';
import {
  type ClientMonth,
  REPORTS,
  reportsFromLedger,
  usageOf,
  WATCHES,
  watchesFromLedger,
  within,
} from './client-months.ts';
import { parseEvent, WalkEvent, type Walked, walk } from './walk.ts';

/** The reports are replaced only on request: where they and the ledger disagree, either could be the damaged one. */
const RebuildEvent = WalkEvent.extend({ from_ledger: z.boolean().default(false) });

async function replaceReports(owner: pg.Client, unit: ClientMonth): Promise<void> {
  await owner.query(sql`SELECT ensure_partitions('app_usage_reports', ${[unit.month]}::date[])`);
  await owner.query(sql`DELETE FROM app_usage_reports WHERE ${within(REPORTS, unit)}`);
  await owner.query(sql`
    INSERT INTO app_usage_reports (client_id, user_id, application_id, activity_date, total_active_ms, total_session_count)
    SELECT ${unit.client_id}::uuid, * FROM (${reportsFromLedger(unit)}) reports`);
}

async function replaceRollups(owner: pg.Client, unit: ClientMonth): Promise<void> {
  await owner.query(sql`SELECT forget_digests(${unit.client_id}, ${[unit.month]})`);
  for (const rollup of ROLLUPS) await owner.query(sql`DELETE FROM ${rollup.table} WHERE ${within(rollup, unit)}`);
  const inserts = ROLLUPS.map(
    (rollup, index) =>
      sql`${raw(`rollup_${index}`)} AS (${insertRollup(rollup, unit.client_id, userSetWidth(unit.client_id))})`,
  );
  await owner.query(sql`WITH usage AS (${usageOf(unit)}), ${join(inserts)} SELECT`);
  await owner.query(sql`DELETE FROM usage_watch_days WHERE ${within(WATCHES, unit)}`);
  await owner.query(
    sql`INSERT INTO usage_watch_days SELECT ${unit.client_id}::uuid, * FROM (${watchesFromLedger(unit)}) fresh`,
  );
}

export async function rebuildRollups(owner: pg.Client, event: unknown, timeLeft: () => number): Promise<Walked> {
  const request = parseEvent(RebuildEvent, event);
  const db = { rows: async (statement: Sql) => (await owner.query(statement)).rows };
  // A failure ends the run and its connection, which rolls back the month in hand.
  const walked = await walk(owner, request, timeLeft, async (unit) => {
    // Each statement then sees all that the last holder of the lock wrote.
    await owner.query('BEGIN ISOLATION LEVEL READ COMMITTED');
    await awaitUsageLock(db, unit.client_id);
    if (request.from_ledger) await replaceReports(owner, unit);
    await replaceRollups(owner, unit);
    await owner.query('COMMIT');
  });
  if (!walked.next) await owner.query(sql`ANALYZE ${join(ROLLUPS.map((rollup) => rollup.table))}`);
  return walked;
}
