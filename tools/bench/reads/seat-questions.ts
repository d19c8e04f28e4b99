import sql, { type Sql } from 'sql-template-tag';
import type { DateRange } from '../../../shared/calendar.ts';
import type { SeededClient } from '../data/client.ts';
import { countsBy, during, idIn, type Question, rangeQuery, YEAR } from './case.ts';
import { plainReports } from './sql-peer.ts';

/** The licence formulas on raw rows: (key, client_id, unique_users, no_data_licenses, unused_licenses, waste). */
export function selectSeats(reports: Sql, clients: Sql, range: DateRange): Sql {
  return sql`
    WITH people AS (
      SELECT client_id, application_id, user_id, bool_or(${during(range)}) AS is_user FROM ${reports}
      WHERE client_id IN (${clients}) AND activity_date <= ${range.end}::date GROUP BY 1, 2, 3
    ), counts AS (
      SELECT application_id, count(*) FILTER (WHERE is_user) AS users, count(*) FILTER (WHERE NOT is_active) AS silent
      FROM (SELECT *, bool_or(is_user) OVER (PARTITION BY user_id) AS is_active FROM people) everyone GROUP BY 1)
    SELECT a.id AS key, client_id, coalesce(users, 0) AS unique_users, spare - unused AS no_data_licenses,
           unused AS unused_licenses, unused * license_monthly_cost_cents AS waste
    FROM apps a LEFT JOIN counts ON application_id = a.id,
      LATERAL (SELECT greatest(license_count - coalesce(users, 0), 0) AS spare) s,
      LATERAL (SELECT greatest(spare - coalesce(silent, 0), 0) AS unused) u
    WHERE client_id IN (${clients}) AND license_count IS NOT NULL`;
}

export function licenses(client: SeededClient): Question {
  const id = sql`${client.id}::uuid`;
  const seats = selectSeats(sql`(SELECT ${id} AS client_id, * FROM ${plainReports(client)}) r`, id, YEAR[0]);
  return {
    path: '/apps/licenses',
    query: rangeQuery(YEAR[0]),
    keyOf: idIn('app'),
    ask: (peer) =>
      countsBy(
        peer,
        sql`SELECT key, unique_users, no_data_licenses, unused_licenses, waste AS monthly_waste_cents FROM (${seats}) s`,
      ),
  };
}
