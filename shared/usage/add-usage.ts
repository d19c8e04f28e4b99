import sql, { join, raw, type Sql } from 'sql-template-tag';
import { unnest } from '../db/fragments.ts';
import type { Db } from '../db/session.ts';
import { userSetWidth } from './people.ts';
import { insertRollup, ROLLUPS, type Rollup } from './rollups.ts';

/** How much one user's total for one app and day has grown. */
export interface Growth {
  user_id: string;
  bit_index: number;
  application_id: string;
  day: string;
  active_ms: number;
  session_count: number;
}

const GROWTH_TYPES = {
  user_id: 'uuid',
  bit_index: 'integer',
  application_id: 'uuid',
  day: 'date',
  active_ms: 'bigint',
  session_count: 'bigint',
};

const width = sql`(SELECT bits FROM width)`;

function addToRollup(rollup: Rollup, clientId: string): Sql {
  const unions = rollup.sets.map((set) =>
    set === 'days'
      ? sql`days = stored.days | excluded.days`
      : sql`users = widen(stored.users, ${width}) | excluded.users`,
  );
  return sql`
    ${insertRollup(rollup, clientId, width)}
    ON CONFLICT ON CONSTRAINT ${raw(`${rollup.table.text}_pkey`)} DO UPDATE SET ${join(unions)},
      active_ms = stored.active_ms + excluded.active_ms, session_count = stored.session_count + excluded.session_count`;
}

/** Adds a SELECT of Growth rows to app_usage_reports and to every rollup, in one statement. */
export function addUsageStatement(clientId: string, growth: Sql): Sql {
  const rollups = ROLLUPS.map((rollup, index) => sql`${raw(`rollup_${index}`)} AS (${addToRollup(rollup, clientId)})`);
  return sql`
    WITH usage AS (${growth}), width AS (SELECT ${userSetWidth(clientId)} AS bits), ${join(rollups)}
    INSERT INTO app_usage_reports AS stored
      (client_id, user_id, application_id, activity_date, total_active_ms, total_session_count)
    SELECT ${clientId}::uuid, user_id, application_id, day, sum(active_ms), sum(session_count)
    FROM usage GROUP BY user_id, application_id, day ORDER BY day, user_id, application_id
    ON CONFLICT (client_id, user_id, application_id, activity_date) DO UPDATE SET
      total_active_ms = stored.total_active_ms + excluded.total_active_ms,
      total_session_count = stored.total_session_count + excluded.total_session_count`;
}

/** The caller holds the usage lock. */
export async function addUsage(db: Db, clientId: string, growth: readonly Growth[]): Promise<void> {
  if (growth.length === 0) return;
  const days = [...new Set(growth.map((row) => row.day))];
  await db.rows(sql`SELECT ensure_partitions('app_usage_reports', ${days}::date[])`);
  await db.rows(addUsageStatement(clientId, sql`SELECT * FROM ${unnest('growth', growth, GROWTH_TYPES)}`));
}
