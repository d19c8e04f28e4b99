import sql from 'sql-template-tag';
import * as z from 'zod';
import { readPeriods } from '../../../shared/analytics/period.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { type CsvColumns, plainColumns } from '../../../shared/csv.ts';
import { andContains, andIf } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import { boundedCsv, csvFilename } from '../../../shared/exports/bounded-csv.ts';
import { endpoint, type Parsed } from '../../../shared/http/endpoint.ts';
import { idFilter, search } from '../../../shared/http/fields.ts';
import { nameSort, numberSorts, pageRows, sortRows } from '../../../shared/http/memory-paging.ts';
import { pageFields, sortFields } from '../../../shared/http/paging.ts';
import { csvFile, ok } from '../../../shared/http/responses.ts';
import {
  andCatalogFilters,
  CatalogApp,
  catalogAppColumns,
  catalogFilterFields,
} from '../../../shared/resources/catalog.ts';
import { periodPageOf } from '../period-page.ts';
import { acrossFields, sightings } from './sightings.ts';

const AppAcrossClients = z
  .object({
    catalog_app: CatalogApp,
    client_count: z.int().describe('Clients where people used it, or where traffic without a person showed it.'),
    unapproved_client_count: z.int().describe('Of those, where it is not approved. It includes the prohibited.'),
    prohibited_client_count: z.int().describe('Of those, where it is prohibited.'),
    traffic_only_client_count: z.int().describe('Of those, where only traffic without a person showed it.'),
    unique_users: z.int().describe("The sum of each client's people who used it."),
    active_time_ms: z.int(),
    session_count: z.int(),
  })
  .meta({ id: 'AppAcrossClients' });
type AppAcrossClients = z.infer<typeof AppAcrossClients>;

const FIGURES = [
  'client_count',
  'unapproved_client_count',
  'prohibited_client_count',
  'traffic_only_client_count',
  'unique_users',
  'active_time_ms',
  'session_count',
] as const;

/** All that sorting needs. Only the rows that are sent get their whole catalog entry. */
type Totals = Omit<AppAcrossClients, 'catalog_app'> & { id: string; canonical_name: string };

const list = {
  id: ({ id }: Totals): string => id,
  sorts: { ...numberSorts(FIGURES), canonical_name: nameSort<Totals>((row) => row.canonical_name) },
};

const fields = {
  ...acrossFields,
  q: search("the app's name"),
  ...catalogFilterFields,
  catalog_app_ids: idFilter('Only these catalog apps.'),
};
type Question = Parsed<typeof fields>;

/** Undefined when no filter narrows the apps. */
async function wantedApps(db: Db, question: Question): Promise<string[] | undefined> {
  const { q, category_ids, vendor_ids, catalog_app_ids } = question;
  if (!(q || category_ids || vendor_ids || catalog_app_ids)) return undefined;
  const apps = await db.rows<{ id: string }>(sql`
    SELECT id FROM catalog_applications ca
    WHERE true ${andContains(q, 'canonical_name')} ${andCatalogFilters(question)}
      ${andIf(catalog_app_ids, (ids) => sql`id = ANY (${ids}::uuid[])`)}`);
  return apps.map(({ id }) => id);
}

async function loadTotals(db: Db, question: Question): Promise<Totals[]> {
  const { current } = readPeriods(question);
  const andClients = andIf(question.client_ids, (ids) => sql`c.id = ANY (${ids}::uuid[])`);
  return db.rows(sql`
    SELECT catalog_app_id AS id, (SELECT canonical_name FROM catalog_applications WHERE id = catalog_app_id),
           count(*) AS client_count, count(*) FILTER (WHERE NOT is_approved) AS unapproved_client_count,
           count(*) FILTER (WHERE is_prohibited) AS prohibited_client_count,
           count(*) FILTER (WHERE unique_users = 0) AS traffic_only_client_count,
           sum(unique_users)::bigint AS unique_users, sum(active_time_ms)::bigint AS active_time_ms,
           sum(session_count)::bigint AS session_count
    FROM (${sightings(current, andClients, await wantedApps(db, question))}) sighting
    GROUP BY catalog_app_id`);
}

async function withCatalogApps(db: Db, rows: Totals[]): Promise<AppAcrossClients[]> {
  const apps = await db.rows<CatalogApp>(sql`
    SELECT ${catalogAppColumns} FROM catalog_applications ca WHERE ca.id = ANY (${rows.map(list.id)}::uuid[])`);
  const byId = new Map(apps.map((app) => [app.id, app]));
  return rows.map(({ id, canonical_name: _, ...figures }) => ({ catalog_app: byId.get(id) as CatalogApp, ...figures }));
}

export const listAppsAcrossClients = endpoint({
  name: 'listAppsAcrossClients',
  method: 'GET',
  path: '/v2/analytics/apps',
  allow: allow.readers,
  summary: 'List apps across clients',
  description:
    "Each app that was seen in the period at any client that the caller may see. The dates are days in each client's " +
    'own time zone. Traffic without a person counts its client, but adds no users, time or sessions.',
  query: { ...fields, ...pageFields(list.sorts) },
  response: ok(periodPageOf(AppAcrossClients)),
  async handle(request) {
    const { db, query } = request;
    const page = pageRows(request, list, await loadTotals(db, query));
    return { period: readPeriods(query).period, ...page, data: await withCatalogApps(db, page.data) };
  },
});

const columns: CsvColumns<AppAcrossClients> = {
  catalog_app_id: ({ catalog_app }) => catalog_app.id,
  canonical_name: ({ catalog_app }) => catalog_app.canonical_name,
  type: ({ catalog_app }) => catalog_app.type,
  vendor: ({ catalog_app }) => catalog_app.vendor?.name ?? null,
  categories: ({ catalog_app }) => catalog_app.categories.map(({ name }) => name).join(', '),
  ...plainColumns(FIGURES),
};

export const exportAppsAcrossClients = endpoint({
  name: 'exportAppsAcrossClients',
  method: 'GET',
  path: '/v2/analytics/apps/export',
  allow: allow.readers,
  summary: 'Export apps across clients as CSV',
  description: 'The rows of the list in the same order, unpaged. Above 10,000 rows or 4 MB it is a 413.',
  query: { ...fields, ...sortFields(list.sorts) },
  response: csvFile,
  async handle({ db, query }) {
    const rows = await withCatalogApps(db, sortRows(query, list, await loadTotals(db, query)));
    return { filename: csvFilename('apps', query), text: boundedCsv(columns, rows, 'Filter the apps') };
  },
});
