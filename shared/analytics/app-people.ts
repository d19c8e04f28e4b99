// Each person's totals for one app.
import sql, { join, type Sql } from 'sql-template-tag';
import { type DateRange, daysOf, monthStart } from '../calendar.ts';
import { andIf } from '../db/fragments.ts';
import type { Totals } from './app-usage.ts';
import { type Parts, partsOf } from './range-rows.ts';
import type { UsageScope } from './scope.ts';

export type PersonTotals = Omit<Totals, 'users'>;

/** As digest_people has them: each user's bit, days, active time and sessions, one after the other. */
type Numbers = number[];

async function readDigests(scope: UsageScope, appId: string, parts: Parts): Promise<{ found: Numbers[]; left: Parts }> {
  const { months, runs } = parts;
  const days = runs.flatMap(daysOf);
  const touched = [...months, ...runs.map((run) => monthStart(run.start))];
  if (!touched.some((month) => scope.digested?.includes(month))) return { found: [], left: parts };

  // The row of an edge's month only says that the app's days have digests.
  const rows = await scope.db.rows<{ day: string; is_month: boolean; people: Numbers | null }>(sql`
    SELECT day, is_month,
           CASE WHEN day = ANY (CASE WHEN is_month THEN ${months}::date[] ELSE ${days}::date[] END) THEN people END AS people
    FROM digest_people
    WHERE client_id = ${scope.clientId} AND application_id = ${appId} AND day = ANY (${[...touched, ...days]}::date[])`);
  const digested = new Set(rows.filter((row) => row.is_month).map((row) => row.day));
  return {
    found: rows.map((row) => row.people ?? []),
    left: {
      months: months.filter((month) => !digested.has(month)),
      runs: runs.filter((run) => !digested.has(monthStart(run.start))),
    },
  };
}

async function readRollups(scope: UsageScope, appId: string, parts: Parts, userIds?: string[]): Promise<Numbers> {
  if (parts.months.length + parts.runs.length === 0) return [];
  const monthly = (months: string[]): Sql => sql`
    usage_user_months WHERE application_id = ${appId} AND month = ANY (${months}::date[])
      ${andIf(userIds, (ids) => sql`user_id = ANY (${ids}::uuid[])`)}`;
  // Reports are indexed by user first, so the monthly rollup says whose to read.
  const whose = (day: string): Sql =>
    userIds ? sql`${userIds}::uuid[]` : sql`ARRAY(SELECT user_id FROM ${monthly([monthStart(day)])})`;
  const rows = [
    sql`SELECT user_id, bit_count(days::bit(32))::integer AS days, active_ms, session_count FROM ${monthly(parts.months)}`,
    ...parts.runs.map(
      ({ start, end }) => sql`
        SELECT user_id, 1, total_active_ms, total_session_count FROM app_usage_reports
        WHERE client_id = ${scope.clientId} AND user_id = ANY (${whose(start)})
          AND application_id = ${appId} AND activity_date BETWEEN ${start} AND ${end}`,
    ),
  ];
  const { people } = await scope.db.one<{ people: Numbers[] | null }>(sql`
    SELECT json_agg(ARRAY[bit_index, days, active_ms, session_count]) AS people FROM (
      SELECT user_id, sum(days) AS days, sum(active_ms)::bigint AS active_ms, sum(session_count)::bigint AS session_count
      FROM (${join(rows, ' UNION ALL ')}) part GROUP BY user_id) used
    JOIN users u ON u.id = user_id WHERE u.client_id = ${scope.clientId}`);
  return people?.flat() ?? [];
}

/** Indexed by bit_index, with a gap for each user without usage. `userIds` narrows it to a few, who are read directly. */
export async function totalsByPerson(
  scope: UsageScope,
  appId: string,
  range: DateRange,
  userIds?: string[],
): Promise<(PersonTotals | undefined)[]> {
  const parts = partsOf(range, scope.history);
  const { found, left } = userIds ? { found: [], left: parts } : await readDigests(scope, appId, parts);
  const totals = new Array<PersonTotals | undefined>(scope.width);
  for (const numbers of [...found, await readRollups(scope, appId, left, userIds)]) {
    for (let at = 0; at < numbers.length; at += 4) {
      const bit = numbers[at] as number;
      totals[bit] ??= { days: 0, active_ms: 0, session_count: 0 };
      const total = totals[bit];
      total.days += numbers[at + 1] as number;
      total.active_ms += numbers[at + 2] as number;
      total.session_count += numbers[at + 3] as number;
    }
  }
  return totals;
}
