import { readPeriods } from '../../../shared/analytics/period.ts';
import { loadScope } from '../../../shared/analytics/scope.ts';
import {
  AppUtilization,
  completeRows,
  measureApps,
  utilizationFields,
  utilizationList,
} from '../../../shared/analytics/utilization.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { pageRows } from '../../../shared/http/memory-paging.ts';
import { pageFields } from '../../../shared/http/paging.ts';
import { ok } from '../../../shared/http/responses.ts';
import { periodPageOf } from '../period-page.ts';

export const listUtilization = endpoint({
  name: 'listUtilization',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/utilization',
  allow: allow.readers,
  summary: 'List apps by usage',
  description: 'Users, time and sessions of each app in a period of up to 366 days, with an optional comparison.',
  query: { ...utilizationFields, ...pageFields(utilizationList.sorts) },
  response: ok(periodPageOf(AppUtilization)),
  async handle(request) {
    const { db, client, query } = request;
    const { period } = readPeriods(query);
    const scope = await loadScope(db, client.id, query.department_ids);
    const page = pageRows(request, utilizationList, await measureApps(scope, query));
    return { period, ...page, data: await completeRows(scope, query, page.data) };
  },
});
