// The few per-app facts that every aggregate is computed from.
import sql, { type Sql } from 'sql-template-tag';
import { type DateRange, monthStart } from '../calendar.ts';
import { appRows, userRows } from './range-rows.ts';
import { andUsedInScope, type UsageScope, usersInScope } from './scope.ts';
import { asUserSet, type UserSet } from './user-set.ts';

export interface Totals {
  users: number;
  /** Days with usage. */
  days: number;
  active_ms: number;
  session_count: number;
}

export const NO_USAGE: Totals = { users: 0, days: 0, active_ms: 0, session_count: 0 };

/** The app rollups hold no sums per user, so a department's come from its members' own rows. */
function memberRows(scope: UsageScope, range: DateRange, userIds: string[]): Sql {
  return sql`
    SELECT application_id, bit_or(user_bit(place::integer - 1, ${userIds.length})) AS users,
           bit_count(bit_or(days)::bit(32)) AS day_count, sum(active_ms) AS active_ms, sum(session_count) AS session_count
    FROM unnest(${userIds}::uuid[]) WITH ORDINALITY member (id, place),
         LATERAL (${userRows(scope, range, sql`member.id`)} OFFSET 0) used
    GROUP BY application_id, month`;
}

/** The totals of each app that has usage in the range. */
export async function appTotals(scope: UsageScope, range: DateRange): Promise<Map<string, Totals>> {
  const { db, members, width } = scope;
  if (members?.userIds.length === 0) return new Map();
  const rows = await db.rows<Totals & { id: string }>(sql`
    SELECT application_id AS id, bit_count(bit_or(widen(users, ${members?.userIds.length ?? width}))) AS users,
           sum(day_count)::integer AS days, sum(active_ms)::bigint AS active_ms, sum(session_count)::bigint AS session_count
    FROM (${members ? memberRows(scope, range, members.userIds) : appRows(scope, range)}) part GROUP BY application_id`);
  return new Map(rows.map((row) => [row.id, row]));
}

/** Who used each app that has usage in the range. */
export async function appUsers(scope: UsageScope, range: DateRange): Promise<Map<string, UserSet>> {
  const users = usersInScope(scope, sql`bit_or(widen(users, ${scope.width}))`);
  const rows = await scope.db.rows<{ id: string; users: UserSet }>(sql`
    SELECT application_id AS id, ${asUserSet(users)} AS users FROM (${appRows(scope, range)}) part
    GROUP BY application_id HAVING bit_count(${users}) > 0`);
  return new Map(rows.map((row) => [row.id, row.users]));
}

/** The apps with usage before a day. */
export async function appsUsedBefore(scope: UsageScope, day: string): Promise<Set<string>> {
  const month = monthStart(day);
  // A month's row says on which days anyone used the app, but not who did.
  const earlierThatMonth = scope.members
    ? sql`usage_app_days WHERE day >= ${month} AND day < ${day} ${andUsedInScope(scope)}`
    : sql`usage_app_months WHERE month = ${month} AND days & (day_bit(${day}) - 1) <> 0`;
  const rows = await scope.db.rows<{ id: string }>(sql`
    SELECT id FROM apps a WHERE client_id = ${scope.clientId} AND (
      (SELECT true FROM usage_app_months WHERE application_id = a.id AND month < ${month} ${andUsedInScope(scope)} LIMIT 1)
      OR id IN (SELECT application_id FROM ${earlierThatMonth} AND client_id = ${scope.clientId}))`);
  return new Set(rows.map((row) => row.id));
}

/** The days on which anyone at the client used any app, whatever the scope. */
export async function countWorkingDays({ db, clientId }: UsageScope, { start, end }: DateRange): Promise<number> {
  const { count } = await db.one<{ count: number }>(sql`
    SELECT count(*) FROM generate_series(0, ${end}::date - ${start}::date) step
    WHERE (SELECT true FROM usage_app_days WHERE client_id = ${clientId} AND day = ${start}::date + step LIMIT 1)`);
  return count;
}
