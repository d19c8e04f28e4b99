import type { CsvColumns } from '../csv.ts';
import type { Db } from '../db/session.ts';
import type { Parsed } from '../http/endpoint.ts';
import { sortRows } from '../http/memory-paging.ts';
import { sortFields } from '../http/paging.ts';
import type { AppRef } from '../resources/app.ts';
import type { Metric } from './metric.ts';
import { loadScope } from './scope.ts';
import { type AppUtilization, completeRows, measureApps, utilizationFields, utilizationList } from './utilization.ts';

export const utilizationSortFields = sortFields(utilizationList.sorts);
export const utilizationExportFields = { ...utilizationFields, ...utilizationSortFields };

/** Three columns for each metric: its value, its change and what it is compared with. */
export function metricColumns<Name extends string>(...names: Name[]): CsvColumns<Record<Name, Metric>> {
  const columns: CsvColumns<Record<Name, Metric>> = {};
  for (const name of names) {
    columns[name] = (row) => row[name].value;
    columns[`${name}_change_pct`] = (row) => row[name].change_pct;
    columns[`${name}_compare_value`] = (row) => row[name].compare_value;
  }
  return columns;
}

export const appColumns: CsvColumns<{ app: AppRef }> = {
  app_id: ({ app }) => app.id,
  canonical_name: ({ app }) => app.canonical_name,
  type: ({ app }) => app.type,
  is_approved: ({ app }) => app.is_approved,
  is_favorite: ({ app }) => app.is_favorite,
};

export const utilizationColumns: CsvColumns<AppUtilization> = {
  ...appColumns,
  ...metricColumns('unique_users', 'active_time_ms', 'avg_time_ms_per_day', 'session_count'),
  usage_level: (row) => row.usage_level,
  risk_level: (row) => row.risk_level,
};

/** Every page of the list, in its order. */
export async function sortedUtilization(
  db: Db,
  clientId: string,
  query: Parsed<typeof utilizationExportFields>,
): Promise<AppUtilization[]> {
  const scope = await loadScope(db, clientId, query.department_ids);
  return completeRows(scope, query, sortRows(query, utilizationList, await measureApps(scope, query)));
}
