import * as z from 'zod';
import { pastUse, usedApps } from '../../../shared/analytics/app-usage.ts';
import { Metric, metrics } from '../../../shared/analytics/metric.ts';
import { measureBoth, Period, periodFields, readPeriods } from '../../../shared/analytics/period.ts';
import { filtersApps, idsOf, loadApps, loadScope, narrowTo, scopeFields } from '../../../shared/analytics/scope.ts';
import { overlaps, sizeOf } from '../../../shared/analytics/user-set.ts';
import { lifecycleFields, lifecycleOf } from '../../../shared/analytics/utilization.ts';
import { allow } from '../../../shared/auth/caller.ts';
import type { Db } from '../../../shared/db/session.ts';
import { endpoint, type Parsed } from '../../../shared/http/endpoint.ts';
import { ok } from '../../../shared/http/responses.ts';
import { loadCategories, loadDepartments } from './groups.ts';

export const UtilizationSummary = z
  .object({
    period: Period,
    apps_used: Metric,
    apps_discovered: Metric.describe('Apps first used in the period.'),
    apps_dropped_off: Metric.describe('Apps used before the period, but not in it.'),
    categories_used: Metric,
    users: Metric,
    departments: Metric,
  })
  .meta({ id: 'UtilizationSummary' });

const summaryFields = { ...periodFields, ...scopeFields, ...lifecycleFields };

export async function summarize(
  db: Db,
  clientId: string,
  query: Parsed<typeof summaryFields>,
): Promise<z.infer<typeof UtilizationSummary>> {
  const periods = readPeriods(query);
  const scope = await loadScope(db, clientId, query.department_ids);
  const candidates = filtersApps(query) ? idsOf(await loadApps(scope, query)) : undefined;
  const categories = await loadCategories(scope);
  const departments = await loadDepartments(scope);
  const appsUsedBefore = pastUse(scope);

  const [current, compared] = await measureBoth(periods, async (range) => {
    const usedBefore = await appsUsedBefore(range.start);
    const whose = { only: query.filter === 'dropped_off' ? [] : candidates, except: query.filter && [...usedBefore] };
    const { used: anyUsed, users } = await usedApps(narrowTo(scope, candidates), range, whose);
    const apps = (candidates ?? [...usedBefore.union(anyUsed)])
      .map((id) => ({ id, lifecycle: lifecycleOf(anyUsed.has(id), usedBefore.has(id)) }))
      .filter((app) => !query.filter || app.lifecycle === query.filter);
    const used = anyUsed.intersection(new Set(apps.map((app) => app.id)));
    return {
      apps_used: used.size,
      apps_discovered: apps.filter((app) => app.lifecycle === 'discovered').length,
      apps_dropped_off: apps.filter((app) => app.lifecycle === 'dropped_off').length,
      categories_used: categories.filter((category) => category.appIds.some((id) => used.has(id))).length,
      users: sizeOf(users),
      departments: departments.filter(({ members }) => overlaps(members, users)).length,
    };
  });
  return { period: periods.period, ...metrics(current, compared) };
}

export const getUtilizationSummary = endpoint({
  name: 'getUtilizationSummary',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/utilization/summary',
  allow: allow.readers,
  summary: 'Summarise usage',
  description: 'The counts for dashboard cards. With `filter`, each period picks its apps by its own dates.',
  query: summaryFields,
  response: ok(UtilizationSummary),
  handle: ({ db, client, query }) => summarize(db, client.id, query),
});
