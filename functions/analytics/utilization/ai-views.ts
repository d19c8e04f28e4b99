// The six deprecated AI routes. Each is its replacement with the AI category, and perhaps a filter, filled in.
import { Metric } from '../../../shared/analytics/metric.ts';
import { readPeriods } from '../../../shared/analytics/period.ts';
import { loadScope } from '../../../shared/analytics/scope.ts';
import { AppUtilization, completeRows, measureApps, utilizationList } from '../../../shared/analytics/utilization.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { type Endpoint, endpoint } from '../../../shared/http/endpoint.ts';
import { pageRows } from '../../../shared/http/memory-paging.ts';
import { pageFields } from '../../../shared/http/paging.ts';
import { ok } from '../../../shared/http/responses.ts';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { periodPageOf } from '../period-page.ts';
import { DepartmentPage, departmentListFields, pageDepartments } from './by-department.ts';
import { dimensionFields } from './dimension.ts';
import { summarize, UtilizationSummary } from './summary.ts';

const BASE = '/v2/clients/{client_id}/analytics/apps';
const ONLY_AI = { category_ids: [AI_CATEGORY_ID] };

interface View {
  name: string;
  route: string;
  summary: string;
  filter?: 'discovered';
}

function declare({ name, route, summary, filter }: View, replacement: string) {
  const successor = `${BASE}/utilization${replacement}?category_ids=${AI_CATEGORY_ID}${filter ? `&filter=${filter}` : ''}`;
  return {
    name,
    method: 'GET',
    path: `${BASE}/ai/${route}`,
    allow: allow.readers,
    summary,
    description: "The replacement's body, for AI apps. An app's row says `user_count` for `unique_users`.",
    deprecated: { since: '2026-03-06', successor },
  } as const;
}

function withoutCategories<Fields extends { category_ids: unknown }>({
  category_ids: _,
  ...fields
}: Fields): Omit<Fields, 'category_ids'> {
  return fields;
}

const AiAppUtilization = AppUtilization.omit({ unique_users: true })
  .extend({ user_count: Metric })
  .meta({ id: 'AiAppUtilization' });

const { unique_users: user_count, ...otherSorts } = utilizationList.sorts;
const appList = { ...utilizationList, sorts: { user_count, ...otherSorts } };

function appsView(view: View): Endpoint {
  return endpoint({
    ...declare(view, ''),
    query: { ...withoutCategories(dimensionFields), ...pageFields(appList.sorts) },
    response: ok(periodPageOf(AiAppUtilization)),
    async handle(request) {
      const { db, client, query } = request;
      const scope = await loadScope(db, client.id, query.department_ids);
      const page = pageRows(request, appList, await measureApps(scope, { ...query, ...ONLY_AI, filter: view.filter }));
      const rows = await completeRows(scope, query, page.data);
      const data = rows.map(({ app, unique_users, ...rest }) => ({ app, user_count: unique_users, ...rest }));
      return { period: readPeriods(query).period, ...page, data };
    },
  });
}

function summaryView(view: View): Endpoint {
  return endpoint({
    ...declare(view, '/summary'),
    query: withoutCategories(dimensionFields),
    response: ok(UtilizationSummary),
    handle: ({ db, client, query }) => summarize(db, client.id, { ...query, ...ONLY_AI, filter: view.filter }),
  });
}

export const aiViews = [
  appsView({ name: 'listAiApps', route: 'users', summary: 'List AI apps' }),
  summaryView({ name: 'getAiAppsSummary', route: 'users/summary', summary: 'Summarise AI apps' }),
  appsView({ name: 'listNewAiApps', route: 'recent', summary: 'List new AI apps', filter: 'discovered' }),
  summaryView({
    name: 'getNewAiAppsSummary',
    route: 'recent/summary',
    summary: 'Summarise new AI apps',
    filter: 'discovered',
  }),
  endpoint({
    ...declare(
      { name: 'listAiDepartments', route: 'departments', summary: 'List departments by AI usage' },
      '/departments',
    ),
    query: withoutCategories(departmentListFields),
    response: ok(DepartmentPage),
    handle: (request) => pageDepartments(request, ONLY_AI),
  }),
  summaryView({
    name: 'getAiDepartmentsSummary',
    route: 'departments/summary',
    summary: 'Summarise AI usage in departments',
  }),
];
