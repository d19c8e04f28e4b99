import type pg from 'pg';
import { setOperatorToken } from '../prepare-database.ts';
import { operatorToken } from '../secrets.ts';
import { digestDepartments } from './digest-departments.ts';
import { digestMonths } from './digest-months.ts';
import { foldHeartbeats } from './fold-heartbeats.ts';
import { finishJobs, startDueJobs } from './jobs.ts';

const PARTITIONED = ['app_usage_reports', 'heartbeats'];
/** Kept back from the function's limit for the step in hand. */
const RESERVE_MS = 60_000;

/**
 * Autovacuum never analyses a partitioned table itself, and analyses any other only once a tenth of it has changed.
 * A new client among many is far less than that, and would stay unknown to the planner.
 */
async function analyse(owner: pg.Client): Promise<void> {
  const { rows } = await owner.query<{ name: string }>(`
    SELECT oid::regclass::text AS name FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`);
  await owner.query(`ANALYZE ${rows.map((row) => row.name).join(', ')}`);
}

/** No answer is wrong if this has not run. What it has no time for, the next run does. */
export async function daily(owner: pg.Client, _event: unknown, timeLeft: () => number): Promise<object> {
  for (const table of PARTITIONED) {
    await owner.query(`SELECT ensure_partitions($1, ARRAY[current_date, (current_date + interval '1 month')::date])`, [
      table,
    ]);
  }
  // Ingest clears a client's expired receipts too, but a client may have stopped sending.
  const { rowCount } = await owner.query('DELETE FROM unmatched_receipts WHERE expires_at < now()');
  await setOperatorToken(owner, await operatorToken());
  await analyse(owner);

  await startDueJobs(owner);
  const workingTime = (): number => timeLeft() - RESERVE_MS;
  const jobs = await finishJobs(owner, Date.now() + workingTime() / 2);
  const folded_heartbeats = await foldHeartbeats(owner, Date.now() + workingTime() * 0.75);
  const digested_months = await digestMonths(owner, Date.now() + workingTime());
  const digested_department_months = await digestDepartments(owner, Date.now() + workingTime());
  // Thrown last, so that the rest is done and the function's alarm still goes off.
  if (jobs.failed > 0) throw new Error(`${jobs.failed} jobs failed. The log has their ids`);
  return {
    expired_receipts: rowCount,
    jobs_done: jobs.done,
    jobs_left: jobs.left,
    folded_heartbeats,
    digested_months,
    digested_department_months,
  };
}
