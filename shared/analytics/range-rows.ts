// Any range is whole months, read from the monthly rollups, and at most two runs of days at its edges.
import sql, { join, type Sql } from 'sql-template-tag';
import { addDays, addMonths, type DateRange, monthEnd, monthStart } from '../calendar.ts';
import { andIf } from '../db/fragments.ts';
import type { UsageScope } from './scope.ts';

function unionOverRange(
  { start, end }: DateRange,
  months: (range: DateRange) => Sql,
  days: (range: DateRange) => Sql,
): Sql {
  const first = start === monthStart(start) ? start : addMonths(monthStart(start), 1);
  const last = end === monthEnd(end) ? end : addDays(monthStart(end), -1);
  if (first > last) return days({ start, end });
  const parts = [months({ start: first, end: last })];
  if (start < first) parts.push(days({ start, end: addDays(first, -1) }));
  if (last < end) parts.push(days({ start: addDays(last, 1), end }));
  return join(parts, ' UNION ALL ');
}

function andApp({ appId }: UsageScope): Sql {
  return andIf(appId, (id) => sql`application_id = ${id}`);
}

/** The range by app, for all users: (application_id, users, day_count, active_ms, session_count). */
export function appRows(scope: UsageScope, range: DateRange): Sql {
  return unionOverRange(
    range,
    ({ start, end }) => sql`
      SELECT application_id, users, bit_count(days::bit(32))::integer AS day_count, active_ms, session_count
      FROM usage_app_months WHERE client_id = ${scope.clientId} AND month BETWEEN ${start} AND ${end} ${andApp(scope)}`,
    ({ start, end }) => sql`
      SELECT application_id, users, 1 AS day_count, active_ms, session_count
      FROM usage_app_days WHERE client_id = ${scope.clientId} AND day BETWEEN ${start} AND ${end} ${andApp(scope)}`,
  );
}

/** The range of one user, for a LATERAL join: (application_id, month, days, active_ms, session_count). */
export function userRows(scope: UsageScope, range: DateRange, userId: Sql): Sql {
  return unionOverRange(
    range,
    ({ start, end }) => sql`
      SELECT application_id, month, days, active_ms, session_count
      FROM usage_user_months WHERE user_id = ${userId} AND month BETWEEN ${start} AND ${end} ${andApp(scope)}`,
    ({ start, end }) => sql`
      SELECT application_id, month_of(activity_date) AS month, day_bit(activity_date) AS days,
             total_active_ms AS active_ms, total_session_count AS session_count
      FROM app_usage_reports
      WHERE client_id = ${scope.clientId} AND user_id = ${userId} AND activity_date BETWEEN ${start} AND ${end} ${andApp(scope)}`,
  );
}

/** The range of the scope's one app, for some users or all: (user_id, day_count, active_ms, session_count). */
export function rowsOfAppByUser(scope: UsageScope, range: DateRange, userIds: string[] | undefined): Sql {
  const monthly = (start: string, end: string): Sql => sql`
    usage_user_months WHERE month BETWEEN ${monthStart(start)} AND ${end} ${andApp(scope)}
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
        AND activity_date BETWEEN ${start} AND ${end} ${andApp(scope)}`,
  );
}
