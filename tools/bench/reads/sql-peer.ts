// Plain SQL runs on a copy of the client's reports, so the product neither gains from its indexes nor pays for them.
import type pg from 'pg';
import sql, { raw, type Sql } from 'sql-template-tag';
import type { SeededClient } from '../data/client.ts';
import { step } from '../timing.ts';
import type { Peer } from './case.ts';

export const REPORT_COLUMNS = ['activity_date', 'user_id', 'application_id', 'total_active_ms', 'total_session_count'];
/** A covering index for each way in: by date, by app and by user. */
const INDEX_KEYS = [['activity_date'], ['application_id', 'activity_date'], ['user_id', 'activity_date']];

export function plainReports({ users }: SeededClient): Sql {
  return raw(`bench.reports_${users}`);
}

async function copyReports(owner: pg.Pool, client: SeededClient): Promise<void> {
  const draft = 'bench.draft';
  await owner.query(`DROP TABLE IF EXISTS ${draft}, ${plainReports(client).text}`);
  await owner.query(sql`
    CREATE UNLOGGED TABLE ${raw(draft)} AS SELECT ${raw(REPORT_COLUMNS.join())} FROM app_usage_reports
    WHERE client_id = ${client.id} ORDER BY activity_date`);
  for (const key of INDEX_KEYS) {
    const rest = REPORT_COLUMNS.filter((column) => !key.includes(column));
    await owner.query(`CREATE INDEX ON ${draft} (${key.join()}) INCLUDE (${rest.join()})`);
  }
  await owner.query(`VACUUM ANALYZE ${draft}`);
  await owner.query(`ALTER TABLE ${draft} RENAME TO reports_${client.users}`);
}

export async function openSqlPeer(owner: pg.Pool, client: SeededClient): Promise<Peer> {
  // A crash empties an unlogged table.
  const { rows } = await owner.query(
    sql`SELECT pg_relation_size(to_regclass(${plainReports(client).text})) > 0 AS ready`,
  );
  if (!rows[0].ready) await step(`Copying and indexing ${client.users} users`, () => copyReports(owner, client));
  return async (statement) => (await owner.query(statement)).rows;
}
