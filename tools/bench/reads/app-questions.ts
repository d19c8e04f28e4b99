// Questions that sum up time and sessions. The SQL counts; only the last division and rounding are the product's.
import sql, { empty, type Sql } from 'sql-template-tag';
import { NO_USAGE, type Totals } from '../../../shared/analytics/app-usage.ts';
import { usageLevel } from '../../../shared/analytics/levels.ts';
import { metric } from '../../../shared/analytics/metric.ts';
import { timeMetrics } from '../../../shared/analytics/utilization.ts';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import type { SeededClient } from '../data/client.ts';
import {
  type Answer,
  countBoth,
  during,
  idIn,
  type Peer,
  periodQuery,
  type Question,
  type Ranges,
  WHOLE,
  YEAR,
} from './case.ts';
import { plainReports } from './sql-peer.ts';

export const SUMS = sql`sum(total_active_ms) AS active_ms, sum(total_session_count) AS session_count`;

export function aiApps({ id }: SeededClient): Sql {
  return sql`SELECT id FROM apps JOIN catalog_application_catalog_categories USING (catalog_app_id)
             WHERE client_id = ${id} AND category_id = ${AI_CATEGORY_ID}`;
}

async function appRows(
  peer: Peer,
  client: SeededClient,
  ranges: Ranges,
  filter: Sql,
  usersField = 'unique_users',
): Promise<Answer> {
  const [current, compared] = await countBoth<keyof Totals>(
    peer,
    ranges,
    (range) => sql`
    SELECT application_id AS key, count(DISTINCT user_id) AS users, count(DISTINCT activity_date) AS days, ${SUMS}
    FROM ${plainReports(client)} WHERE ${during(range)} ${filter} GROUP BY 1`,
  );
  // Probing each day spares the narrow questions a scan of the whole client, which would flatter the product.
  const { start, end } = ranges[0];
  const [working] = await peer(
    filter === empty
      ? sql`SELECT count(DISTINCT activity_date) AS days FROM ${plainReports(client)} WHERE ${during(ranges[0])}`
      : sql`SELECT count(*) AS days FROM generate_series(${start}::date, ${end}::date, '1 day') day,
            LATERAL (SELECT FROM ${plainReports(client)} WHERE activity_date = day::date ORDER BY activity_date LIMIT 1) used`,
  );
  return new Map(
    [...current].map(([id, now]) => {
      const before = compared.get(id) ?? NO_USAGE;
      const usage_level = usageLevel(now, client.users, Number(working?.days));
      return [id, { [usersField]: metric(now.users, before.users), ...timeMetrics(now, before), usage_level }];
    }),
  );
}

/** Sorted by a metric, so that nobody could get by with measuring one page of apps. */
export function list(client: SeededClient, ranges: Ranges): Question {
  return {
    path: '/apps/utilization',
    query: { ...periodQuery(ranges), sort_by: 'active_time_ms' },
    keyOf: idIn('app'),
    ask: (peer) => appRows(peer, client, ranges, empty),
  };
}

export function departmentList(client: SeededClient): Question {
  const everyone = list(client, YEAR);
  const members = sql`AND user_id IN (SELECT user_id FROM user_departments WHERE department_id = ${client.departmentId})`;
  return {
    ...everyone,
    query: { ...everyone.query, department_ids: client.departmentId },
    ask: (peer) => appRows(peer, client, YEAR, members),
  };
}

export function aiList(client: SeededClient): Question {
  return {
    path: '/apps/ai/users',
    query: periodQuery(YEAR),
    keyOf: idIn('app'),
    ask: (peer) => appRows(peer, client, YEAR, sql`AND application_id IN (${aiApps(client)})`, 'user_count'),
  };
}

export function appDetail(client: SeededClient): Question {
  return {
    path: `/apps/${client.appId}/utilization`,
    query: periodQuery(YEAR),
    async ask(peer) {
      const rows = await appRows(peer, client, YEAR, sql`AND application_id = ${client.appId}`);
      return new Map([...rows.values()].map((row) => [WHOLE, row]));
    },
  };
}

export function appUsers(client: SeededClient): Question {
  return {
    path: `/apps/${client.appId}/utilization/users`,
    query: periodQuery(YEAR),
    keyOf: idIn('user'),
    async ask(peer) {
      const [current, compared] = await countBoth<keyof Totals>(
        peer,
        YEAR,
        (range) => sql`
        SELECT user_id AS key, count(*) AS days, ${SUMS} FROM ${plainReports(client)}
        WHERE ${during(range)} AND application_id = ${client.appId} GROUP BY 1`,
      );
      return new Map(
        [...current].map(([id, now]) => {
          const before = compared.get(id) ?? NO_USAGE;
          return [id, { ...timeMetrics(now, before), days_active: metric(now.days, before.days) }];
        }),
      );
    },
  };
}
