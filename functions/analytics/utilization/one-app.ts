import * as z from 'zod';
import { type PersonTotals, totalsByPerson } from '../../../shared/analytics/app-people.ts';
import { NO_USAGE } from '../../../shared/analytics/app-usage.ts';
import { Metric, metric } from '../../../shared/analytics/metric.ts';
import { Period, periodFields, readPeriods } from '../../../shared/analytics/period.ts';
import { departmentFields, loadAppScope } from '../../../shared/analytics/scope.ts';
import {
  AppUtilization,
  completeRows,
  dailyAverage,
  measureApps,
  timeMetricFields,
  timeMetrics,
} from '../../../shared/analytics/utilization.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { nameSort, pageRows, valueSort } from '../../../shared/http/memory-paging.ts';
import { pageFields } from '../../../shared/http/paging.ts';
import { ok } from '../../../shared/http/responses.ts';
import { UserRef } from '../../../shared/resources/user.ts';
import { periodPageOf } from '../period-page.ts';
import { type ListedUser, loadUserRefs, loadUsers } from './user-rows.ts';

const fields = { ...periodFields, ...departmentFields };

export const getAppUtilization = endpoint({
  name: 'getAppUtilization',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/{app_id}/utilization',
  allow: allow.readers,
  summary: "Get one app's usage",
  description: "The app's row of the utilization list, with zeros if it was not used.",
  query: fields,
  response: ok(z.object({ period: Period, ...AppUtilization.shape }).meta({ id: 'AppUtilizationDetail' })),
  async handle({ db, client, params, query }) {
    const { period } = readPeriods(query);
    const scope = await loadAppScope(db, client.id, params.app_id, query.department_ids);
    const [row] = await completeRows(scope, query, await measureApps(scope, { ...query, include_zero_rows: true }));
    return { period, ...(row as AppUtilization) };
  },
});

type UserTotals = ListedUser & { totals: PersonTotals };

const list = {
  id: (user: UserTotals): string => user.id,
  sorts: {
    avg_time_ms_per_day: valueSort<UserTotals>(({ totals }) => dailyAverage(totals)),
    active_time_ms: valueSort<UserTotals>((user) => user.totals.active_ms),
    session_count: valueSort<UserTotals>((user) => user.totals.session_count),
    days_active: valueSort<UserTotals>((user) => user.totals.days),
    username: nameSort<UserTotals>((user) => user.username),
  },
};

const Row = z.object({ user: UserRef, ...timeMetricFields, days_active: Metric }).meta({ id: 'AppUserUtilization' });

export const listAppUtilizationByUser = endpoint({
  name: 'listAppUtilizationByUser',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/{app_id}/utilization/users',
  allow: allow.readers,
  summary: "List one app's users by usage",
  description: 'Everyone who used the app in the period, with their time, sessions and days.',
  query: { ...fields, ...pageFields(list.sorts) },
  response: ok(periodPageOf(Row)),
  async handle(request) {
    const { db, client, params, query } = request;
    const { current, comparison, period } = readPeriods(query);
    const scope = await loadAppScope(db, client.id, params.app_id, query.department_ids);
    const totals = await totalsByPerson(scope, params.app_id, current, scope.members?.userIds);
    const users = (await loadUsers(scope)).flatMap(({ id, username, bit_index }) => {
      const own = totals[bit_index];
      return own ? { id, username, bit_index, totals: own } : [];
    });
    const page = pageRows(request, list, users);

    // Nothing sorts by the comparison, so it is needed for this page only.
    const userIds = page.data.map((user) => user.id);
    const earlier = comparison && (await totalsByPerson(scope, params.app_id, comparison, userIds));
    const refOf = await loadUserRefs(db, page.data);
    const data = page.data.map(({ id, bit_index, totals: now }) => {
      const before = earlier && (earlier[bit_index] ?? NO_USAGE);
      return { user: refOf(id), ...timeMetrics(now, before), days_active: metric(now.days, before?.days) };
    });
    return { period, ...page, data };
  },
});
