// The few per-app facts that every aggregate is computed from.
import sql, { type Sql } from 'sql-template-tag';
import { type DateRange, monthStart } from '../calendar.ts';
import { andIf } from '../db/fragments.ts';
import { partsOf, rangeOfApps } from './range-rows.ts';
import { andUsedInScope, type UsageScope, usersInScope } from './scope.ts';
import { asUserSet, NOBODY, type UserSet } from './user-set.ts';

export interface Totals {
  users: number;
  /** Days with usage. */
  days: number;
  active_ms: number;
  session_count: number;
}

export const NO_USAGE: Totals = { users: 0, days: 0, active_ms: 0, session_count: 0 };

/** The apps that someone in scope used, as (id, users). */
function userSets(scope: UsageScope, range: DateRange): Sql {
  return sql`
    SELECT id, ${usersInScope(scope)} AS users FROM app_user_sets(${rangeOfApps(scope, range)}, ${scope.width})
    WHERE true ${andUsedInScope(scope)}`;
}

function memberTotals(scope: UsageScope, range: DateRange, userIds: string[]): Sql {
  const { months, runs } = partsOf(range, scope.history);
  return sql`
    SELECT totals.*, bit_count(users) AS users
    FROM member_totals(${scope.clientId}, ${userIds}, ${months}, ${runs.map((run) => run.start)},
                       ${runs.map((run) => run.end)}, ${scope.appIds}) totals
    JOIN (${userSets(scope, range)}) sets USING (id)`;
}

/** The totals of each app that has usage in the range. */
export async function appTotals(scope: UsageScope, range: DateRange): Promise<Map<string, Totals>> {
  const { db, members, width } = scope;
  if (members?.userIds.length === 0) return new Map();
  const rows = await db.rows<Totals & { id: string }>(
    members
      ? memberTotals(scope, range, members.userIds)
      : sql`SELECT * FROM app_totals(${rangeOfApps(scope, range)}, ${width})`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** Who used each app that has usage in the range. */
export async function appUsers(scope: UsageScope, range: DateRange): Promise<Map<string, UserSet>> {
  const rows = await scope.db.rows<{ id: string; users: UserSet }>(sql`
    SELECT id, ${asUserSet(sql`users`)} AS users FROM (${userSets(scope, range)}) sets`);
  return new Map(rows.map((row) => [row.id, row.users]));
}

/** The apps that have usage in the range, and who used any of those that `whose` leaves. */
export async function usedApps(
  scope: UsageScope,
  range: DateRange,
  whose: { only?: string[]; except?: string[] },
): Promise<{ used: Set<string>; users: UserSet }> {
  const isWanted = sql`true ${andIf(whose.only, (ids) => sql`id = ANY (${ids}::uuid[])`)}
    ${andIf(whose.except, (ids) => sql`id <> ALL (${ids}::uuid[])`)}`;
  const { ids, users } = await scope.db.one<{ ids: string[] | null; users: UserSet | null }>(sql`
    SELECT json_agg(id) AS ids, ${asUserSet(sql`bit_or(users) FILTER (WHERE ${isWanted})`)} AS users
    FROM (${userSets(scope, range)}) sets`);
  return { used: new Set(ids), users: users ?? NOBODY };
}

type UsedBefore = (day: string) => Promise<Set<string>>;

/** Finds the apps with usage before a day. For the whole client, one query serves all the days that are asked. */
export function pastUse(scope: UsageScope): UsedBefore {
  if (scope.members) return (day) => usedByMembersBefore(scope, day);
  let firstUse: Record<string, string> | undefined;
  return async (day) => {
    firstUse ??= await scope.db.call<Record<string, string>>(sql`first_use_of_apps(${scope.clientId})`);
    return new Set(Object.entries(firstUse).flatMap(([id, firstDay]) => (firstDay < day ? id : [])));
  };
}

export function appsUsedBefore(scope: UsageScope, day: string): Promise<Set<string>> {
  return pastUse(scope)(day);
}

async function usedByMembersBefore(scope: UsageScope, day: string): Promise<Set<string>> {
  const { db, clientId } = scope;
  // A month's row says on which days anyone used the app, but not who did.
  const month = monthStart(day);
  const rows = await db.rows<{ id: string }>(sql`
    SELECT id FROM apps a WHERE client_id = ${clientId} AND (
      (SELECT true FROM usage_app_months WHERE application_id = a.id AND month < ${month} ${andUsedInScope(scope)} LIMIT 1)
      OR id IN (SELECT application_id FROM usage_app_days
                WHERE client_id = ${clientId} AND day >= ${month} AND day < ${day} ${andUsedInScope(scope)}))`);
  return new Set(rows.map((row) => row.id));
}

/** The days on which anyone at the client used any app, whatever the scope. */
export function countWorkingDays({ db, clientId }: UsageScope, { start, end }: DateRange): Promise<number> {
  return db.call(sql`count_working_days(${clientId}, ${start}, ${end})`);
}
