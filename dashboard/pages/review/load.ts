import type { Schemas } from '../../../client/index.ts';
import { allPages, client as http } from '../../api.ts';
import { AI_CATEGORY_ID } from '../../state/client.ts';
import type { Range } from '../../state/period.ts';
import type { Collected, Facts } from './facts.ts';
import { rangeBefore } from './periods.ts';

type Path = { client_id: string };

const USAGE = '/v2/clients/{client_id}/analytics/apps/utilization';
const SEAT_LISTS_AT_ONCE = 4;
const NOBODY = { users: 0, observed_people: 0, total_people: 0 };

async function loadCollected(path: Path, range: Range): Promise<Collected> {
  const [trend, overviews] = await Promise.all([
    http.GET(`${USAGE}/timeseries`, { params: { path, query: { ...range, granularity: 'daily' } } }),
    http.GET('/v2/analytics/clients', { params: { query: { ...range, client_ids: [path.client_id] } } }),
  ]);
  const used = (trend.data?.data ?? []).filter((day) => day.ai_apps + day.unapproved_apps + day.other_apps > 0);
  return { range, daysWithUse: used.map(({ date }) => date), overview: overviews.data?.data[0] ?? NOBODY };
}

/** An app can have holders before it has a count, and only its seat list tells. */
async function loadSeats(path: Path, range: Range, apps: Schemas['App'][]): Promise<Facts['seats']> {
  const seats: Facts['seats'] = {};
  const waiting = apps.values();
  async function work(): Promise<void> {
    for (const { id } of waiting) {
      seats[id] = await allPages((page) =>
        http.GET('/v2/clients/{client_id}/analytics/apps/{app_id}/licenses/seats', {
          params: { path: { ...path, app_id: id }, query: { ...range, ...page } },
        }),
      );
    }
  }
  await Promise.all(Array.from({ length: SEAT_LISTS_AT_ONCE }, work));
  return seats;
}

export async function loadFacts(client: Schemas['Client'], range: Range, today: string): Promise<Facts> {
  const path = { client_id: client.id };
  // First and alone, so that a period which the API refuses is refused once.
  const licences = await allPages((page) =>
    http.GET('/v2/clients/{client_id}/analytics/apps/licenses', { params: { path, query: { ...range, ...page } } }),
  );
  const earlier = rangeBefore(range);
  const both = { ...range, compare_start_date: earlier.start_date, compare_end_date: earlier.end_date };
  const [now, before, apps, usage, discovered, sensitiveGrants, connections] = await Promise.all([
    loadCollected(path, range),
    loadCollected(path, earlier),
    allPages((query) => http.GET('/v2/clients/{client_id}/apps', { params: { path, query } })),
    allPages((page) => http.GET(USAGE, { params: { path, query: { ...both, ...page, include_zero_rows: true } } })),
    allPages((page) => http.GET(USAGE, { params: { path, query: { ...range, ...page, filter: 'discovered' } } })),
    allPages((page) =>
      http.GET('/v2/clients/{client_id}/grants', { params: { path, query: { ...page, is_sensitive: true } } }),
    ),
    allPages((query) => http.GET('/v2/clients/{client_id}/connections', { params: { path, query } })),
  ]);
  const withoutHolders = new Set(licences.filter((row) => row.assigned_licenses === null).map(({ app }) => app.id));
  const mayHaveHolders = apps.filter(({ id }) => !withoutHolders.has(id));
  const aiApps = apps.filter((app) => app.catalog_app.categories.some(({ id }) => id === AI_CATEGORY_ID));
  return {
    today,
    currency: client.currency,
    now,
    before,
    apps,
    usage,
    aiAppIds: aiApps.map(({ id }) => id),
    discoveredIds: discovered.map(({ app }) => app.id),
    licences,
    seats: await loadSeats(path, range, mayHaveHolders),
    sensitiveGrants,
    connections,
  };
}
