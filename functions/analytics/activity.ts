import sql, { type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { Period, type Periods, rangeFields, readPeriods } from '../../shared/analytics/period.ts';
import { departmentFields, loadAppScope } from '../../shared/analytics/scope.ts';
import { allow, type ClientContext } from '../../shared/auth/caller.ts';
import { type DateRange, daysOf, midnightsOf } from '../../shared/calendar.ts';
import { requireRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { notFound } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { ok } from '../../shared/http/responses.ts';

const MAX_DAYS = 90;
const SERIES = `One point for every day of a range of up to ${MAX_DAYS} days, 0 where there was no activity.`;

const LABELS = {
  'user-count': 'Daily Users',
  'active-time': 'Active Time',
  'session-count': 'Sessions',
  'activity-count': 'Total Activity',
};
type MetricName = keyof typeof LABELS;

const ActivitySeries = z
  .object({
    metric: z.enum(Object.keys(LABELS) as MetricName[]),
    label: z.string(),
    period: Period,
    data: z.array(z.object({ date: z.iso.date(), value: z.int() })),
  })
  .meta({ id: 'ActivityTimeSeries' });

/** `values` go by the days since the start. */
function seriesOf(metric: MetricName, { current, period }: Periods, values: number[]): z.infer<typeof ActivitySeries> {
  const data = daysOf(current).map((date, step) => ({ date, value: values[step] ?? 0 }));
  return { metric, label: LABELS[metric], period, data };
}

/** Runs a SELECT of (days since the start, value). */
async function valuesOf(db: Db, select: Sql): Promise<number[]> {
  const values: number[] = [];
  const rows = await db.rows<{ step: number; value: number }>(
    sql`SELECT step, value::bigint FROM (${select}) point (step, value)`,
  );
  for (const { step, value } of rows) values[step] = value;
  return values;
}

const APP_MEASURES = {
  'user-count': { ofRollup: sql`bit_count(users)`, ofReports: sql`count(*)` },
  'active-time': { ofRollup: sql`active_ms`, ofReports: sql`sum(total_active_ms)` },
  'session-count': { ofRollup: sql`session_count`, ofReports: sql`sum(total_session_count)` },
};

export const getAppActivity = endpoint({
  name: 'getAppActivity',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/{app_id}/activity',
  allow: allow.readers,
  summary: "Chart an app's days",
  description: `${SERIES} \`active-time\` is in milliseconds.`,
  query: {
    ...rangeFields,
    metric: z.enum(['user-count', 'active-time', 'session-count']).describe('What to chart.'),
    ...departmentFields,
  },
  response: ok(ActivitySeries),
  async handle({ db, client, params, query }) {
    const periods = readPeriods(query, MAX_DAYS);
    const { start, end } = periods.current;
    const { members } = await loadAppScope(db, client.id, params.app_id, query.department_ids);
    const { ofRollup, ofReports } = APP_MEASURES[query.metric];
    // Each day is named, so that the rollup's index can jump between them.
    const select = members
      ? sql`SELECT activity_date - ${start}::date, ${ofReports} FROM app_usage_reports
            WHERE client_id = ${client.id} AND application_id = ${params.app_id}
              AND user_id = ANY (${members.userIds}::uuid[]) AND activity_date BETWEEN ${start} AND ${end} GROUP BY 1`
      : sql`SELECT day - ${start}::date, ${ofRollup} FROM usage_app_days
            WHERE client_id = ${client.id} AND day = ANY (${daysOf(periods.current)}::date[]) AND application_id = ${params.app_id}`;
    return seriesOf(query.metric, periods, await valuesOf(db, select));
  },
});

/** Midnights come from the same zone data that ingest uses, not from Postgres's, which may be of another age. */
function activityByDay(
  db: Db,
  client: ClientContext,
  range: DateRange,
  { userId, deviceId }: { userId?: string; deviceId?: string },
): Promise<number[] | null> {
  const midnights = midnightsOf(client.timezone, range);
  return db.call(sql`activity_by_day(${client.id}, ${userId}, ${deviceId}, ${range.start}, ${midnights})`);
}

function usersByDay({ timezone }: ClientContext, range: DateRange, deviceId: string): Sql {
  const midnights = midnightsOf(timezone, range);
  return sql`
    WITH seen AS (
      SELECT width_bucket(generated_at, ${midnights}::timestamptz[]) - 1 AS step, user_id FROM heartbeats
      WHERE device_id = ${deviceId} AND generated_at >= ${midnights[0]} AND generated_at < ${midnights.at(-1)}
      UNION
      SELECT day - ${range.start}::date, user_id FROM heartbeat_days
      WHERE device_id = ${deviceId} AND day BETWEEN ${range.start} AND ${range.end})
    SELECT step, count(*) FROM seen GROUP BY step`;
}

export const getUserActivity = endpoint({
  name: 'getUserActivity',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/users/{user_id}/activity',
  allow: allow.readers,
  summary: "Chart a user's days",
  description: `${SERIES} It sums the counts of the user's heartbeats by the client's local day.`,
  query: { ...rangeFields, metric: z.enum(['activity-count']).describe('What to chart.') },
  response: ok(ActivitySeries),
  async handle({ db, client, params, query }) {
    const periods = readPeriods(query, MAX_DAYS);
    const values = await activityByDay(db, client, periods.current, { userId: params.user_id });
    if (!values) throw notFound('User', params.user_id);
    return seriesOf(query.metric, periods, values);
  },
});

export const getDeviceActivity = endpoint({
  name: 'getDeviceActivity',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/devices/{device_id}/activity',
  allow: allow.readers,
  summary: "Chart a device's days",
  description: `${SERIES} It sums the device's heartbeats, or counts the users in them, by the client's local day.`,
  query: { ...rangeFields, metric: z.enum(['activity-count', 'user-count']).describe('What to chart.') },
  response: ok(ActivitySeries),
  async handle({ db, client, params, query }) {
    const periods = readPeriods(query, MAX_DAYS);
    if (query.metric === 'user-count') {
      await requireRecords(db, tables.devices, [params.device_id]);
      return seriesOf(query.metric, periods, await valuesOf(db, usersByDay(client, periods.current, params.device_id)));
    }
    const values = await activityByDay(db, client, periods.current, { deviceId: params.device_id });
    if (!values) throw notFound('Device', params.device_id);
    return seriesOf(query.metric, periods, values);
  },
});
