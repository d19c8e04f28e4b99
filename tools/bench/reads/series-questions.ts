// Questions whose answers are a point for each day or week.
import sql, { type Sql } from 'sql-template-tag';
import { totalActivity } from '../../../shared/usage/heartbeats.ts';
import type { SeededClient } from '../data/client.ts';
import { LAST_90_DAYS, TIMEZONE } from '../data/shape.ts';
import { aiApps } from './app-questions.ts';
import { countsBy, during, type Question, rangeQuery, YEAR } from './case.ts';
import { plainReports } from './sql-peer.ts';

function series(path: string, query: Question['query'], select: Sql): Question {
  return { path, query, keyOf: (row) => String(row.date), ask: (peer) => countsBy(peer, select) };
}

export function timeseries(client: SeededClient): Question {
  const [range] = YEAR;
  const reports = plainReports(client);
  return series(
    '/apps/utilization/timeseries',
    { ...rangeQuery(range), granularity: 'weekly' },
    sql`
    WITH used AS (
      SELECT DISTINCT date_trunc('week', activity_date::timestamp)::date AS week, application_id AS id
      FROM (SELECT DISTINCT application_id, activity_date FROM ${reports} WHERE ${during(range)}) days),
    known AS MATERIALIZED (
      SELECT id, is_approved, id IN (${aiApps(client)}) AS is_ai,
             (SELECT min(activity_date) FROM ${reports} WHERE application_id = apps.id) AS first_day
      FROM apps WHERE client_id = ${client.id}),
    weeks AS (
      SELECT generate_series(date_trunc('week', ${range.start}::timestamp), ${range.end}::timestamp, '1 week')::date AS week)
    SELECT week::text AS key, count(*) FILTER (WHERE used.id IS NULL) AS unused_apps,
           count(used.id) FILTER (WHERE is_ai) AS ai_apps,
           count(used.id) FILTER (WHERE NOT is_ai AND NOT is_approved) AS unapproved_apps,
           count(used.id) FILTER (WHERE NOT is_ai AND is_approved) AS other_apps
    FROM weeks JOIN known ON first_day <= least(week + 6, ${range.end}::date) LEFT JOIN used USING (week, id) GROUP BY 1`,
  );
}

/** Fills the gaps of a SELECT of (day, value). */
function activity(subject: string, metric: string, select: Sql): Question {
  const { start, end } = LAST_90_DAYS;
  return series(
    `${subject}/activity`,
    { ...rangeQuery(LAST_90_DAYS), metric },
    sql`
    SELECT day::text AS key, coalesce(value, 0) AS value
    FROM (SELECT generate_series(${start}::timestamp, ${end}::timestamp, '1 day')::date AS day) days
    LEFT JOIN (${select}) points (day, value) USING (day)`,
  );
}

export function appActivity(client: SeededClient): Question {
  return activity(
    `/apps/${client.appId}`,
    'user-count',
    sql`
    SELECT activity_date, count(DISTINCT user_id) FROM ${plainReports(client)}
    WHERE application_id = ${client.appId} AND ${during(LAST_90_DAYS)} GROUP BY 1`,
  );
}

function heartbeatsByDay(whose: Sql): Sql {
  return sql`
    SELECT (generated_at AT TIME ZONE ${TIMEZONE})::date, sum(${totalActivity}) FROM heartbeats
    WHERE ${whose} AND generated_at >= ${LAST_90_DAYS.start}::timestamp AT TIME ZONE ${TIMEZONE}
      AND generated_at < (${LAST_90_DAYS.end}::date + 1)::timestamp AT TIME ZONE ${TIMEZONE} GROUP BY 1`;
}

export function userActivity({ userId }: SeededClient): Question {
  return activity(`/users/${userId}`, 'activity-count', heartbeatsByDay(sql`user_id = ${userId}`));
}

export function deviceActivity({ deviceId }: SeededClient): Question {
  return activity(`/devices/${deviceId}`, 'activity-count', heartbeatsByDay(sql`device_id = ${deviceId}`));
}
