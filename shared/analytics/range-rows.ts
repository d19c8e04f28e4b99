// Any range is whole months, read from the monthly rollups, and at most two runs of days at its edges.
import sql, { empty, join, type Sql } from 'sql-template-tag';
import { addDays, type DateRange, daysOf, earlier, monthEnd, monthStart } from '../calendar.ts';
import { andIf } from '../db/fragments.ts';
import type { UsageScope } from './scope.ts';

/** The client may be a column of an outer query. */
type AppScope = Pick<UsageScope, 'appIds'> & { clientId: string | Sql };

/** A run that is passed to `days` lies within one month. */
function unionOverRange(
  { start, end }: DateRange,
  months: (range: DateRange) => Sql,
  days: (range: DateRange) => Sql,
): Sql {
  const parts: Sql[] = [];
  let next = start;
  if (start !== monthStart(start)) {
    parts.push(days({ start, end: earlier(monthEnd(start), end) }));
    next = addDays(monthEnd(start), 1);
  }
  const lastWhole = end === monthEnd(end) ? end : addDays(monthStart(end), -1);
  if (next <= lastWhole) parts.push(months({ start: next, end: lastWhole }));
  if (next <= end && lastWhole < end) parts.push(days({ start: monthStart(end), end }));
  return join(parts, ' UNION ALL ');
}

function andApps({ appIds }: AppScope): Sql {
  return andIf(appIds, (ids) => sql`application_id = ANY (${ids}::uuid[])`);
}

/** The scope's rows of usage_app_days. For a few apps each day is named, so that the index can jump between them. */
export function appDays(scope: AppScope, range: DateRange): Sql {
  const days = scope.appIds
    ? sql`day = ANY (${daysOf(range)}::date[])`
    : sql`day BETWEEN ${range.start} AND ${range.end}`;
  return sql`usage_app_days WHERE client_id = ${scope.clientId} AND ${days} ${andApps(scope)}`;
}

/** The range by app, for all users: (application_id, users, day_count, active_ms, session_count). */
export function appRows(scope: AppScope, range: DateRange): Sql {
  return unionOverRange(
    range,
    ({ start, end }) => sql`
      SELECT application_id, users, bit_count(days::bit(32))::integer AS day_count, active_ms, session_count
      FROM usage_app_months WHERE client_id = ${scope.clientId} AND month BETWEEN ${start} AND ${end} ${andApps(scope)}`,
    (run) => sql`SELECT application_id, users, 1 AS day_count, active_ms, session_count FROM ${appDays(scope, run)}`,
  );
}

/**
 * The range by app, for a LATERAL join to each of many clients: (application_id, users, active_ms, session_count).
 * An edge is read from its month when the client has no usage in the rest of that month, as in a period that ends today.
 */
export function appTotalRows(clientId: Sql, range: DateRange, andWhich: Sql = empty): Sql {
  const rowsOf = (table: Sql): Sql => sql`
    SELECT application_id, users, active_ms, session_count FROM ${table} WHERE client_id = ${clientId} ${andWhich}`;
  const hasUsage = (after: string, before: string): Sql => sql`(
    SELECT day FROM usage_app_days WHERE client_id = ${clientId} AND day > ${after} AND day < ${before}
    ORDER BY day LIMIT 1) IS NOT NULL`;
  return unionOverRange(
    range,
    ({ start, end }) => sql`${rowsOf(sql`usage_app_months`)} AND month BETWEEN ${start} AND ${end}`,
    ({ start, end }) => {
      const spills = sql`(
        ${hasUsage(addDays(monthStart(start), -1), start)} OR ${hasUsage(end, addDays(monthEnd(end), 1))})`;
      return sql`
        ${rowsOf(sql`usage_app_months`)} AND month = ${monthStart(start)} AND NOT ${spills} UNION ALL
        ${rowsOf(sql`usage_app_days`)} AND day BETWEEN ${start} AND ${end} AND ${spills}`;
    },
  );
}

/** The range of one user, for a LATERAL join: (application_id, month, days, active_ms, session_count). */
export function userRows(scope: UsageScope, range: DateRange, userId: Sql): Sql {
  return unionOverRange(
    range,
    ({ start, end }) => sql`
      SELECT application_id, month, days, active_ms, session_count
      FROM usage_user_months WHERE user_id = ${userId} AND month BETWEEN ${start} AND ${end} ${andApps(scope)}`,
    ({ start, end }) => sql`
      SELECT application_id, ${monthStart(start)}::date AS month, 1 << (activity_date - ${monthStart(start)}::date) AS days,
             total_active_ms AS active_ms, total_session_count AS session_count
      FROM app_usage_reports
      WHERE client_id = ${scope.clientId} AND user_id = ${userId} AND activity_date BETWEEN ${start} AND ${end} ${andApps(scope)}`,
  );
}

/** The range of the scope's one app, for some users or all: (user_id, day_count, active_ms, session_count). */
export function rowsOfAppByUser(scope: UsageScope, range: DateRange, userIds: string[] | undefined): Sql {
  const monthly = (start: string, end: string): Sql => sql`
    usage_user_months WHERE month BETWEEN ${monthStart(start)} AND ${end} ${andApps(scope)}
      ${andIf(userIds, (ids) => sql`user_id = ANY (${ids}::uuid[])`)}`;
  return unionOverRange(
    range,
    ({ start, end }) => sql`
      SELECT user_id, bit_count(days::bit(32))::integer AS day_count, active_ms, session_count FROM ${monthly(start, end)}`,
    // Reports are indexed by user first, so the monthly rollup says whose to read.
    ({ start, end }) => sql`
      SELECT user_id, 1 AS day_count, total_active_ms AS active_ms, total_session_count AS session_count
      FROM app_usage_reports
      WHERE client_id = ${scope.clientId} AND user_id = ANY (ARRAY(SELECT user_id FROM ${monthly(start, end)}))
        AND activity_date BETWEEN ${start} AND ${end} ${andApps(scope)}`,
  );
}
