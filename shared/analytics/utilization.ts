// The rows of the utilization list. The list and its exports all come from here, so they cannot disagree.
import * as z from 'zod';
import { andContains } from '../db/fragments.ts';
import type { Db } from '../db/session.ts';
import type { Parsed } from '../http/endpoint.ts';
import { flag, search } from '../http/fields.ts';
import { nameSort, valueSort } from '../http/memory-paging.ts';
import { AppRef } from '../resources/app.ts';
import { appsUsedBefore, appTotals, countWorkingDays, NO_USAGE, type Totals } from './app-usage.ts';
import { RiskLevel, riskLevel, UsageLevel, usageLevel } from './levels.ts';
import { fraction, fractionMetric, Metric, metric } from './metric.ts';
import { periodFields, readPeriods } from './period.ts';
import { loadApps, loadScope, narrowTo, scopeFields, type UsageScope } from './scope.ts';

export const Lifecycle = z.enum(['discovered', 'dropped_off']);
export type Lifecycle = z.infer<typeof Lifecycle>;

export const lifecycleFields = {
  filter: Lifecycle.optional().describe(
    '`discovered`: apps first used in the period. `dropped_off`: apps used before it, but not in it.',
  ),
};

export function lifecycleOf(usedInPeriod: boolean, usedBefore: boolean): Lifecycle | undefined {
  if (usedInPeriod === usedBefore) return undefined;
  return usedInPeriod ? 'discovered' : 'dropped_off';
}

export const utilizationFields = {
  ...periodFields,
  ...scopeFields,
  ...lifecycleFields,
  q: search("the app's name"),
  include_zero_rows: flag.optional().describe('Also list the apps that have no usage in the period.'),
};
export type UtilizationQuery = Parsed<typeof utilizationFields>;

export const timeMetricFields = {
  active_time_ms: Metric,
  avg_time_ms_per_day: Metric.describe('Active time over the days with usage.'),
  session_count: Metric,
};

export function timeMetrics(
  now: Omit<Totals, 'users'>,
  before: Omit<Totals, 'users'> | undefined,
): Parsed<typeof timeMetricFields> {
  return {
    active_time_ms: metric(now.active_ms, before?.active_ms),
    avg_time_ms_per_day: fractionMetric(
      fraction(now.active_ms, now.days),
      before && fraction(before.active_ms, before.days),
    ),
    session_count: metric(now.session_count, before?.session_count),
  };
}

const appMetricFields = {
  unique_users: Metric,
  ...timeMetricFields,
  usage_level: UsageLevel,
  risk_level: RiskLevel,
};

export const AppUtilization = z.object({ app: AppRef, ...appMetricFields }).meta({ id: 'AppUtilization' });
export type AppUtilization = z.infer<typeof AppUtilization>;

export const utilizationList = {
  id: (row: AppUtilization): string => row.app.id,
  sorts: {
    canonical_name: nameSort<AppUtilization>((row) => row.app.canonical_name),
    unique_users: valueSort<AppUtilization>((row) => row.unique_users.value),
    active_time_ms: valueSort<AppUtilization>((row) => row.active_time_ms.value),
    avg_time_ms_per_day: valueSort<AppUtilization>((row) => row.avg_time_ms_per_day.value),
    session_count: valueSort<AppUtilization>((row) => row.session_count.value),
  },
};

export async function utilizationRows(db: Db, clientId: string, query: UtilizationQuery): Promise<AppUtilization[]> {
  return measureApps(await loadScope(db, clientId, query.department_ids), query);
}

export async function measureApps(scope: UsageScope, query: UtilizationQuery): Promise<AppUtilization[]> {
  const { rows, compare } = await measurePeriod(scope, query);
  return compare(rows);
}

interface Measured {
  /** With no comparison yet. */
  rows: AppUtilization[];
  /** Nothing sorts by the comparison, so a list needs it for one page only. */
  compare(some: AppUtilization[]): Promise<AppUtilization[]>;
}

export async function measurePeriod(scope: UsageScope, query: UtilizationQuery): Promise<Measured> {
  const { current, comparison } = readPeriods(query);
  const apps = await loadApps(scope, query, andContains(query.q, 'ca.canonical_name'));
  const totals = await appTotals(narrowTo(scope, apps), current);
  const workingDays = await countWorkingDays(scope, current);
  const usedBefore = query.filter && (await appsUsedBefore(scope, query.start_date));

  const isListed = (id: string): boolean =>
    usedBefore
      ? lifecycleOf(totals.has(id), usedBefore.has(id)) === query.filter
      : query.include_zero_rows || totals.has(id);
  const metricsOf = (id: string, before?: Totals): Omit<AppUtilization, 'app' | 'usage_level' | 'risk_level'> => {
    const now = totals.get(id) ?? NO_USAGE;
    return { unique_users: metric(now.users, before?.users), ...timeMetrics(now, before) };
  };

  return {
    rows: apps
      .filter(({ app }) => isListed(app.id))
      .map((listed) => {
        const { app } = listed;
        const usage_level = usageLevel(totals.get(app.id) ?? NO_USAGE, scope.userCount, workingDays);
        return { app, ...metricsOf(app.id), usage_level, risk_level: riskLevel(listed, usage_level) };
      }),
    async compare(some) {
      if (!comparison) return some;
      const before = await appTotals(narrowTo(scope, some), comparison);
      return some.map((row) => ({ ...row, ...metricsOf(row.app.id, before.get(row.app.id) ?? NO_USAGE) }));
    },
  };
}
