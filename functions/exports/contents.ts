// What each kind of export holds.
import sql from 'sql-template-tag';
import { loadApps, loadScope } from '../../shared/analytics/scope.ts';
import {
  sortedUtilization,
  utilizationColumns,
  utilizationSortFields,
} from '../../shared/analytics/utilization-csv.ts';
import { csvCells, csvHeader, csvText, LINE_END } from '../../shared/csv.ts';
import { andIf } from '../../shared/db/fragments.ts';
import type { Db } from '../../shared/db/session.ts';
import type { ExportRequest } from '../../shared/exports/request.ts';
import type { Chunk } from './upload.ts';

async function* utilization(db: Db, clientId: string, request: ExportRequest): AsyncGenerator<Chunk> {
  const sort_by = utilizationSortFields.sort_by.parse(request.sort_by);
  const rows = await sortedUtilization(db, clientId, { ...request, sort_by });
  yield { text: csvText(utilizationColumns, rows), rowCount: rows.length };
}

const USAGE_COLUMNS = [
  'activity_date',
  ...['user_id', 'user_key', 'username'],
  ...['app_id', 'canonical_name'],
  ...['active_time_ms', 'session_count'],
];

interface Report {
  app_id: string;
  day: string;
  /** The last two cells. */
  totals: string;
}

/** A query for each user keeps memory flat without a cursor, which would pin an RDS Proxy connection. */
async function* usageReports(db: Db, clientId: string, request: ExportRequest): AsyncGenerator<Chunk> {
  const scope = await loadScope(db, clientId, request.department_ids);
  const apps = await loadApps(scope, request);
  const appCells = new Map(apps.map(({ app }) => [app.id, csvCells([app.id, app.canonical_name])]));
  const users = await db.rows<{ id: string; user_key: string; username: string }>(sql`
    SELECT id, user_key, username FROM users
    WHERE client_id = ${clientId} ${andIf(scope.members, ({ userIds }) => sql`id = ANY (${userIds}::uuid[])`)}
    ORDER BY id`);

  yield { text: csvHeader(USAGE_COLUMNS), rowCount: 0 };
  for (const user of users) {
    const userCells = csvCells([user.id, user.user_key, user.username]);
    const reports = await db.rows<Report>(sql`
      SELECT application_id AS app_id, activity_date AS day, total_active_ms || ',' || total_session_count AS totals
      FROM app_usage_reports
      WHERE client_id = ${clientId} AND user_id = ${user.id}
        AND activity_date BETWEEN ${request.start_date} AND ${request.end_date}
      ORDER BY application_id, activity_date`);
    const lines = reports
      .filter((report) => appCells.has(report.app_id))
      .map(({ app_id, day, totals }) => `${day},${userCells},${appCells.get(app_id)},${totals}${LINE_END}`);
    if (lines.length > 0) yield { text: lines.join(''), rowCount: lines.length };
  }
}

export const CONTENTS = { utilization, usage_reports: usageReports };
