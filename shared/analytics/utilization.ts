// The rows of the utilization list. The list and its exports all come from here, so they cannot disagree.
import * as z from 'zod';
import { countDays } from '../calendar.ts';
import { andContains } from '../db/fragments.ts';
import type { Parsed } from '../http/endpoint.ts';
import { flag, search } from '../http/fields.ts';
import { nameSort, valueSort } from '../http/memory-paging.ts';
import { AppRef } from '../resources/app.ts';
import { appsUsedBefore, appTotals, countWorkingDays, NO_USAGE, type Totals } from './app-usage.ts';
import { RiskLevel, riskLevel, UsageLevel, usageLevel } from './levels.ts';
import { fraction, fractionMetric, Metric, metric, round } from './metric.ts';
import { type PeriodQuery, periodFields, readPeriods } from './period.ts';
import {
  describeApps,
  filtersApps,
  idsOf,
  loadApps,
  narrowTo,
  type ScopedApp,
  scopeFields,
  type UsageScope,
} from './scope.ts';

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

/** The value of `avg_time_ms_per_day`. */
export function dailyAverage({ active_ms, days }: Omit<Totals, 'users'>): number {
  return round(fraction(active_ms, days));
}

const appMetricFields = {
  unique_users: Metric,
  ...timeMetricFields,
  usage_level: UsageLevel,
  risk_level: RiskLevel,
};

export const AppUtilization = z.object({ app: AppRef, ...appMetricFields }).meta({ id: 'AppUtilization' });
export type AppUtilization = z.infer<typeof AppUtilization>;

/** As much of a row as it takes to sort it. */
export interface MeasuredApp {
  id: string;
  totals: Totals;
  /** Missing where the list is neither filtered nor sorted by name. */
  details?: ScopedApp;
}

export const utilizationList = {
  id: (row: MeasuredApp): string => row.id,
  sorts: {
    canonical_name: nameSort<MeasuredApp>((row) => (row.details as ScopedApp).app.canonical_name),
    unique_users: valueSort<MeasuredApp>((row) => row.totals.users),
    active_time_ms: valueSort<MeasuredApp>((row) => row.totals.active_ms),
    avg_time_ms_per_day: valueSort<MeasuredApp>(({ totals }) => dailyAverage(totals)),
    session_count: valueSort<MeasuredApp>((row) => row.totals.session_count),
  },
};

/** Every app of the list, in no order. */
export async function measureApps(
  scope: UsageScope,
  query: UtilizationQuery & { sort_by?: string },
): Promise<MeasuredApp[]> {
  const { q, filter, include_zero_rows } = query;
  const needsDetails = filtersApps(query) || q || filter || include_zero_rows || query.sort_by === 'canonical_name';
  const apps = needsDetails ? await loadApps(scope, query, andContains(q, 'ca.canonical_name')) : undefined;
  const totals = await appTotals(narrowTo(scope, apps && idsOf(apps)), readPeriods(query).current);
  if (!apps) return Array.from(totals, ([id, own]) => ({ id, totals: own }));

  const usedBefore = filter && (await appsUsedBefore(scope, query.start_date));
  const isListed = (id: string): boolean =>
    usedBefore ? lifecycleOf(totals.has(id), usedBefore.has(id)) === filter : include_zero_rows || totals.has(id);
  return apps
    .filter(({ app }) => isListed(app.id))
    .map((details) => ({ id: details.app.id, totals: totals.get(details.app.id) ?? NO_USAGE, details }));
}

/** The whole rows of some apps. Nothing sorts by what this adds, so a list needs it for one page only. */
export async function completeRows(
  scope: UsageScope,
  query: PeriodQuery,
  measured: MeasuredApp[],
): Promise<AppUtilization[]> {
  if (measured.length === 0) return [];
  const { current, comparison } = readPeriods(query);
  const appIds = measured.map((row) => row.id);
  const loaded = measured.every((row) => row.details) ? [] : await describeApps(scope.db, appIds);
  const detailsOf = new Map(loaded.map((details) => [details.app.id, details]));
  // In a large client some app is used on every day, which spares asking about each.
  const isDaily = measured.some((row) => row.totals.days === countDays(current));
  const workingDays = isDaily ? countDays(current) : await countWorkingDays(scope, current);
  const compared = comparison && (await appTotals(narrowTo(scope, appIds), comparison));

  return measured.map(({ id, totals, details = detailsOf.get(id) as ScopedApp }) => {
    const before = compared && (compared.get(id) ?? NO_USAGE);
    const usage_level = usageLevel(totals, scope.userCount, workingDays);
    return {
      app: details.app,
      unique_users: metric(totals.users, before?.users),
      ...timeMetrics(totals, before),
      usage_level,
      risk_level: riskLevel(details, usage_level),
    };
  });
}
