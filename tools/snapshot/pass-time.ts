// What only the daily task stores, and only of old or large data.
import type pg from 'pg';
import { digestDepartments } from '../../functions/maintenance/daily/digest-departments.ts';
import { digestMonths } from '../../functions/maintenance/daily/digest-months.ts';
import { foldHeartbeats } from '../../functions/maintenance/daily/fold-heartbeats.ts';

/** A day too old for the API to take a heartbeat of. */
export const FOLDED_DAY = '2026-01-21';

export async function passTime(owner: pg.Client): Promise<void> {
  await owner.query(`
    SELECT ensure_partitions('heartbeats', '{${FOLDED_DAY}}');
    INSERT INTO heartbeats
    SELECT (jsonb_populate_record(beat, '{"generated_at": "${FOLDED_DAY}T06:00Z"}')).* FROM heartbeats beat`);
  await foldHeartbeats(owner, Number.POSITIVE_INFINITY);
  await digestMonths(owner, Number.POSITIVE_INFINITY, { appDays: 1, people: 1 });
  await digestDepartments(owner, Number.POSITIVE_INFINITY, 1);
}
