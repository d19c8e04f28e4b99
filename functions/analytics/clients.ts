import sql from 'sql-template-tag';
import * as z from 'zod';
import { rangeFields, readPeriods } from '../../shared/analytics/period.ts';
import { sizeOf, union } from '../../shared/analytics/user-set.ts';
import { allow } from '../../shared/auth/caller.ts';
import type { DateRange } from '../../shared/calendar.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import type { Db } from '../../shared/db/session.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { idFilter, search } from '../../shared/http/fields.ts';
import { nameSort, numberSorts, pageRows, valueSort } from '../../shared/http/memory-paging.ts';
import { pageFields } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { AI_CATEGORY_ID, inCategories } from '../../shared/resources/catalog.ts';
import { timestamp } from '../../shared/resources/stamps.ts';
import { coverageFields, coverageOf, licenseFigures } from './licenses/arithmetic.ts';
import { loadAppUsers, loadPopulations, loadSeatedApps, type Population, usersOfParts } from './licenses/facts.ts';
import { currency, wasteCents } from './licenses/licenses.ts';
import { periodPageOf } from './period-page.ts';

const ClientOverview = z
  .object({
    client: z.object({ id: z.guid(), name: z.string(), timezone: z.string() }),
    apps_used: z.int(),
    unapproved_apps: z.int().describe('Of the apps used.'),
    ai_apps: z.int().describe('Of the apps used.'),
    users: z.int().describe('People with usage in the period.'),
    monthly_waste_cents: wasteCents.describe('Over the apps whose price is known. Null when there is none.'),
    currency,
    ...coverageFields,
    last_report_at: timestamp.nullable().describe('When usage last arrived, whatever the period.'),
  })
  .meta({ id: 'ClientOverview' });
type ClientOverview = z.infer<typeof ClientOverview>;

const list = {
  id: (row: ClientOverview): string => row.client.id,
  sorts: {
    name: nameSort<ClientOverview>((row) => row.client.name),
    ...numberSorts(['apps_used', 'unapproved_apps', 'ai_apps', 'users', 'monthly_waste_cents']),
    last_report_at: valueSort<ClientOverview>((row) => row.last_report_at ?? ''),
  },
};

/** What staff and the catalog say of a client's apps, and when it last reported. */
interface Standing {
  id: string;
  approved_ids: string[];
  ai_ids: string[];
  last_report_at: string | null;
}

async function overviewsOf(db: Db, clients: Population[], range: DateRange): Promise<ClientOverview[]> {
  const used = await loadAppUsers(db, clients, range);
  const priced = await loadSeatedApps(
    db,
    clients,
    sql`a.license_count IS NOT NULL AND a.license_monthly_cost_cents IS NOT NULL`,
    range,
  );
  const standings = await db.rows<Standing>(sql`
    SELECT client.id, marked.*,
           (SELECT max(last_report_at) FROM usage_sources WHERE client_id = client.id AND NOT is_deleted) AS last_report_at
    FROM unnest(${clients.map((client) => client.id)}::uuid[]) WITH ORDINALITY AS client (id, place)
    CROSS JOIN LATERAL (
      SELECT coalesce(json_agg(id) FILTER (WHERE is_approved), '[]') AS approved_ids,
             coalesce(json_agg(id) FILTER (WHERE ${inCategories([AI_CATEGORY_ID], 'catalog_app_id')}), '[]') AS ai_ids
      FROM apps WHERE client_id = client.id) marked
    ORDER BY place`);

  const usersOf = usersOfParts(used);
  const [usedBy, pricedBy] = [Map.groupBy(used, (row) => row.client_id), Map.groupBy(priced, (app) => app.client_id)];
  return clients.map((population, place) => {
    const { id, name, timezone, currency, browser, desktop, reported } = population;
    const { approved_ids, ai_ids, last_report_at } = standings[place] as Standing;
    const apps = usedBy.get(id) ?? [];
    const usedIds = new Set(apps.map((app) => app.app_id));
    const wastes = pricedBy
      .get(id)
      ?.map((app) => licenseFigures({ population, app, users: usersOf(app) }).monthly_waste_cents ?? 0);
    return {
      client: { id, name, timezone },
      apps_used: apps.length,
      unapproved_apps: apps.length - approved_ids.filter((each) => usedIds.has(each)).length,
      ai_apps: ai_ids.filter((each) => usedIds.has(each)).length,
      users: sizeOf(union(apps.map((app) => app.users))),
      monthly_waste_cents: wastes?.reduce((sum, waste) => sum + waste) ?? null,
      currency,
      ...coverageOf(population, union([browser, desktop, reported])),
      last_report_at,
    };
  });
}

export const listClientOverviews = endpoint({
  name: 'listClientOverviews',
  method: 'GET',
  path: '/v2/analytics/clients',
  allow: allow.readers,
  summary: 'Compare clients',
  description:
    "Every client that the caller may see, side by side. The dates are days in each client's own time zone, and each waste is in its own currency.",
  query: {
    ...rangeFields,
    q: search("the client's name"),
    client_ids: idFilter('Only these clients.'),
    ...pageFields(list.sorts),
  },
  response: ok(periodPageOf(ClientOverview)),
  async handle(request) {
    const { db, query } = request;
    const { current, period } = readPeriods(query);
    const which = sql`true ${andContains(query.q, 'name')} ${andIf(query.client_ids, (ids) => sql`id = ANY (${ids}::uuid[])`)}`;
    const rows = await overviewsOf(db, await loadPopulations(db, which, current), current);
    return { period, ...pageRows(request, list, rows) };
  },
});
