// Questions whose answers are distinct counts.
import sql, { type Sql } from 'sql-template-tag';
import { metric } from '../../../shared/analytics/metric.ts';
import type { DateRange } from '../../../shared/calendar.ts';
import type { SeededClient } from '../data/client.ts';
import { countBoth, during, idIn, periodQuery, type Question, WHOLE, YEAR } from './case.ts';
import { plainReports } from './sql-peer.ts';

function counting(route: string, rowField: string | undefined, select: (range: DateRange) => Sql): Question {
  return {
    path: `/apps/utilization/${route}`,
    query: periodQuery(YEAR),
    keyOf: rowField === undefined ? undefined : idIn(rowField),
    async ask(peer) {
      const [current, compared] = await countBoth<string>(peer, YEAR, select);
      return new Map(
        [...current].map(([key, counts]) => {
          const metrics = Object.entries(counts).map(([name, now]) => [
            name,
            metric(now, compared.get(key)?.[name] ?? 0),
          ]);
          return [key, Object.fromEntries(metrics)];
        }),
      );
    },
  };
}

/** One pass over the period serves all six counts. */
export function summary(client: SeededClient): Question {
  const reports = plainReports(client);
  return counting(
    'summary',
    undefined,
    (range) => sql`
    WITH used AS (SELECT DISTINCT application_id, user_id FROM ${reports} WHERE ${during(range)}),
    known AS (
      SELECT catalog_app_id, id IN (SELECT application_id FROM used) AS is_used,
             coalesce((SELECT min(activity_date) FROM ${reports} WHERE application_id = apps.id) < ${range.start}, false) AS was_used
      FROM apps WHERE client_id = ${client.id})
    SELECT ${WHOLE}::text AS key, count(*) FILTER (WHERE is_used) AS apps_used,
           count(*) FILTER (WHERE is_used AND NOT was_used) AS apps_discovered,
           count(*) FILTER (WHERE was_used AND NOT is_used) AS apps_dropped_off,
           (SELECT count(DISTINCT category_id) FROM known JOIN catalog_application_catalog_categories USING (catalog_app_id)
            WHERE is_used) AS categories_used,
           (SELECT count(DISTINCT user_id) FROM used) AS users,
           (SELECT count(DISTINCT department_id) FROM user_departments WHERE user_id IN (SELECT user_id FROM used)) AS departments
    FROM known`,
  );
}

const BOTH_COUNTS = sql`count(DISTINCT application_id) AS app_count, count(DISTINCT user_id) AS user_count`;

export function categories(client: SeededClient): Question {
  return counting(
    'categories',
    'category',
    (range) => sql`
    SELECT category_id AS key, ${BOTH_COUNTS} FROM ${plainReports(client)} JOIN apps ON apps.id = application_id
    JOIN catalog_application_catalog_categories USING (catalog_app_id) WHERE ${during(range)} GROUP BY 1`,
  );
}

export function users(client: SeededClient): Question {
  return counting(
    'users',
    'user',
    (range) => sql`
    SELECT user_id AS key, count(DISTINCT application_id) AS app_count FROM ${plainReports(client)}
    WHERE ${during(range)} GROUP BY 1`,
  );
}

export function departments(client: SeededClient): Question {
  return counting(
    'departments',
    'department',
    (range) => sql`
    SELECT department_id AS key, ${BOTH_COUNTS} FROM ${plainReports(client)} JOIN user_departments USING (user_id)
    WHERE ${during(range)} GROUP BY 1`,
  );
}
