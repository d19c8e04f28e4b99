import sql from 'sql-template-tag';
import * as z from 'zod';
import { rangeFields, readPeriods } from '../../shared/analytics/period.ts';
import { appTotalRows } from '../../shared/analytics/range-rows.ts';
import { asUserSet, type UserSet, union } from '../../shared/analytics/user-set.ts';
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
import { loadPopulations, loadSeatedApps, type Population, usersOfParts } from './licenses/facts.ts';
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

interface ClientUsage
  extends Pick<ClientOverview, 'apps_used' | 'unapproved_apps' | 'ai_apps' | 'users' | 'last_report_at'> {
  /** Those of the wanted apps that were used, and who used each. */
  app_ids: string[];
  app_users: UserSet[];
}

/** One row for each client, in their order. Only the sets that the licence arithmetic needs leave the database. */
function loadUsage(db: Db, clients: Population[], range: DateRange, wantedIds: string[]): Promise<ClientUsage[]> {
  // As a subquery, so that the planner does not weigh thousands of ids one by one.
  const isWanted = sql`a.id IN (SELECT unnest(${wantedIds}::uuid[]))`;
  return db.rows(sql`
    SELECT totals.*,
           (SELECT max(last_report_at) FROM usage_sources WHERE client_id = client.id AND NOT is_deleted) AS last_report_at
    FROM unnest(${clients.map(({ id }) => id)}::uuid[], ${clients.map(({ width }) => width)}::integer[])
      WITH ORDINALITY AS client (id, width, place)
    CROSS JOIN LATERAL (
      SELECT count(*) AS apps_used, count(*) FILTER (WHERE NOT a.is_approved) AS unapproved_apps,
             count(*) FILTER (WHERE ${inCategories([AI_CATEGORY_ID], 'a.catalog_app_id')}) AS ai_apps,
             coalesce(bit_count(bit_or(used.users)), 0) AS users,
             coalesce(json_agg(a.id) FILTER (WHERE ${isWanted}), '[]') AS app_ids,
             coalesce(array_agg(${asUserSet(sql`used.users`)}) FILTER (WHERE ${isWanted}), '{}') AS app_users
      FROM (
        SELECT application_id, bit_or(widen(users, client.width)) AS users
        FROM (${appTotalRows(sql`client.id`, range)}) part GROUP BY application_id) used
      JOIN apps a ON a.client_id = client.id AND a.id = used.application_id) totals
    ORDER BY place`);
}

async function overviewsOf(db: Db, clients: Population[], range: DateRange): Promise<ClientOverview[]> {
  const isPriced = sql`a.license_count IS NOT NULL AND a.license_monthly_cost_cents IS NOT NULL`;
  const priced = await loadSeatedApps(db, clients, isPriced, range);
  const usages = await loadUsage(
    db,
    clients,
    range,
    priced.flatMap((app) => app.part_ids),
  );

  const pricedBy = Map.groupBy(priced, (app) => app.client_id);
  return clients.map((population, place) => {
    const { id, name, timezone, currency, browser, desktop, reported } = population;
    const { app_ids, app_users, last_report_at, ...counts } = usages[place] as ClientUsage;
    const usersOf = usersOfParts(
      app_ids.map((app_id, at) => ({ client_id: id, app_id, users: app_users[at] as UserSet })),
    );
    const wastes = pricedBy
      .get(id)
      ?.map((app) => licenseFigures({ population, app, users: usersOf(app) }).monthly_waste_cents ?? 0);
    return {
      client: { id, name, timezone },
      ...counts,
      monthly_waste_cents: wastes?.reduce((sum, waste) => sum + waste) ?? null,
      currency,
      ...coverageOf(population, union([browser, desktop, reported])),
      last_report_at,
    };
  });
}

const byName = { id: ({ id }: Population): string => id, sorts: { name: nameSort<Population>(({ name }) => name) } };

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
    const clients = await loadPopulations(db, which, current);
    if (query.sort_by !== 'name')
      return { period, ...pageRows(request, list, await overviewsOf(db, clients, current)) };
    // This order needs no figures, so only the page's are worked out.
    const page = pageRows({ ...request, query: { ...query, sort_by: query.sort_by } }, byName, clients);
    return { period, ...page, data: await overviewsOf(db, page.data, current) };
  },
});
