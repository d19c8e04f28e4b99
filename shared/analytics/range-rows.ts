// Any range is whole months, read from the monthly rollups, and at most two runs of days at its edges.
import sql, { empty, join, type Sql } from 'sql-template-tag';
import { addDays, addMonths, type DateRange, daysOf, earlier, monthEnd, monthStart } from '../calendar.ts';
import type { UsageScope } from './scope.ts';

/** The client may be a column of an outer query. */
type AppScope = Pick<UsageScope, 'appIds' | 'history' | 'digested'> & { clientId: string | Sql };

export interface Parts {
  /** The first day of each. */
  months: string[];
  /** Each lies within one month. */
  runs: DateRange[];
}

/** An edge beyond which the client has no usage, as that of a period which ends today, is as good as a whole month. */
export function partsOf(range: DateRange, history?: DateRange): Parts {
  const start = history && range.start <= history.start ? monthStart(range.start) : range.start;
  const end = history && range.end >= history.end ? monthEnd(range.end) : range.end;
  const parts: Parts = { months: [], runs: [] };
  for (let next = start; next <= end; next = addMonths(monthStart(next), 1)) {
    const last = monthEnd(next);
    if (next === monthStart(next) && last <= end) parts.months.push(next);
    else parts.runs.push({ start: next, end: earlier(last, end) });
  }
  return parts;
}

/** The first arguments of app_rows, and of the routines that sum it up. */
export function rangeOfApps({ clientId, history, digested, appIds }: AppScope, range: DateRange): Sql {
  const { months, runs } = partsOf(range, history);
  const hasDigest = ({ start, end }: DateRange): boolean =>
    Boolean(digested?.includes(monthStart(start))) && (start === monthStart(start) || end === monthEnd(end));
  const edges = runs.filter(hasDigest);
  const days = runs.filter((run) => !edges.includes(run)).flatMap(daysOf);
  return sql`
    ${clientId}, ${months}::date[], ${edges.map((edge) => edge.start)}::date[], ${edges.map((edge) => edge.end)}::date[],
    ${days}::date[], ${appIds}::uuid[]`;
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
  const { months, runs } = partsOf(range);
  const edges = runs.map(({ start, end }) => {
    const spills = sql`(
      ${hasUsage(addDays(monthStart(start), -1), start)} OR ${hasUsage(end, addDays(monthEnd(end), 1))})`;
    return sql`
      ${rowsOf(sql`usage_app_months`)} AND month = ${monthStart(start)} AND NOT ${spills} UNION ALL
      ${rowsOf(sql`usage_app_days`)} AND day BETWEEN ${start} AND ${end} AND ${spills}`;
  });
  const whole = sql`${rowsOf(sql`usage_app_months`)} AND month BETWEEN ${months[0]} AND ${months.at(-1)}`;
  return join(months.length > 0 ? [whole, ...edges] : edges, ' UNION ALL ');
}
