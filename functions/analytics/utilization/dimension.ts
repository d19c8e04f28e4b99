// Categories, users and departments are all counted from the same thing: who used each app.
import { appUsers } from '../../../shared/analytics/app-usage.ts';
import { measureBoth, type Periods, periodFields, readPeriods } from '../../../shared/analytics/period.ts';
import { idsOf, loadApps, loadScope, narrowTo, scopeFields, type UsageScope } from '../../../shared/analytics/scope.ts';
import type { UserSet } from '../../../shared/analytics/user-set.ts';
import type { Db } from '../../../shared/db/session.ts';
import type { Parsed } from '../../../shared/http/endpoint.ts';

export const dimensionFields = { ...periodFields, ...scopeFields };
export type DimensionQuery = Parsed<typeof dimensionFields>;

/** The users of each app that passes the filters and has usage. */
export type UsersByApp = Map<string, UserSet>;

interface Usage {
  scope: UsageScope;
  period: Periods['period'];
  current: UsersByApp;
  compared: UsersByApp | undefined;
}

export async function loadUsersByApp(db: Db, clientId: string, query: DimensionQuery): Promise<Usage> {
  const periods = readPeriods(query);
  const scope = await loadScope(db, clientId, query.department_ids);
  const apps = await loadApps(scope, query);
  const appIds = new Set(idsOf(apps));
  const [current, compared] = await measureBoth(
    periods,
    async (range) =>
      new Map([...(await appUsers(narrowTo(scope, idsOf(apps)), range))].filter(([id]) => appIds.has(id))),
  );
  return { scope, period: periods.period, current, compared };
}
