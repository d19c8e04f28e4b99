import sql from 'sql-template-tag';
import * as z from 'zod';
import { readPeriods } from '../../../shared/analytics/period.ts';
import { appColumns } from '../../../shared/analytics/utilization-csv.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { type CsvColumns, plainColumns } from '../../../shared/csv.ts';
import { andContains, andIf } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import { notFound } from '../../../shared/errors.ts';
import { boundedCsv, csvFilename } from '../../../shared/exports/bounded-csv.ts';
import { endpoint, type Parsed } from '../../../shared/http/endpoint.ts';
import { search } from '../../../shared/http/fields.ts';
import { nameSort, numberSorts, pageRows, sortRows, valueSort } from '../../../shared/http/memory-paging.ts';
import { pageFields, sortFields } from '../../../shared/http/paging.ts';
import { csvFile, ok } from '../../../shared/http/responses.ts';
import { AppRef, appRefColumns, appsWithCatalog } from '../../../shared/resources/app.ts';
import { periodPageOf } from '../period-page.ts';
import { acrossFields, sightings } from './sightings.ts';

const ClientOfApp = z
  .object({
    client: z.object({ id: z.guid(), name: z.string(), timezone: z.string() }),
    app: AppRef,
    unique_users: z.int().describe('0 when only traffic without a person showed the app.'),
    active_time_ms: z.int(),
    session_count: z.int(),
    last_seen_date: z.iso
      .date()
      .describe('The last day of use or contact, with or without a person, whatever the period.'),
  })
  .meta({ id: 'ClientOfApp' });
type ClientOfApp = z.infer<typeof ClientOfApp>;

const FIGURES = ['unique_users', 'active_time_ms', 'session_count'] as const;

const list = {
  id: (row: ClientOfApp): string => row.client.id,
  sorts: {
    ...numberSorts(FIGURES),
    name: nameSort<ClientOfApp>((row) => row.client.name),
    last_seen_date: valueSort<ClientOfApp>((row) => row.last_seen_date),
  },
};

const fields = { ...acrossFields, q: search("the client's name") };

async function loadClients(db: Db, catalogAppId: string, question: Parsed<typeof fields>): Promise<ClientOfApp[]> {
  const { current } = readPeriods(question);
  const app = await db.first(sql`SELECT FROM catalog_applications WHERE id = ${catalogAppId} AND NOT is_deleted`);
  if (!app) throw notFound('Catalog app', catalogAppId);
  const andClients = sql`
    ${andContains(question.q, 'c.name')} ${andIf(question.client_ids, (ids) => sql`c.id = ANY (${ids}::uuid[])`)}`;
  return db.rows(sql`
    SELECT (SELECT json_build_object('id', id, 'name', name, 'timezone', timezone) FROM clients WHERE id = client_id) AS client,
           (SELECT to_json(ref) FROM (SELECT ${appRefColumns} FROM ${appsWithCatalog} WHERE a.id = app_id) ref) AS app,
           unique_users, active_time_ms, session_count,
           greatest(
             (SELECT last_day(month, days) FROM usage_app_months WHERE application_id = app_id ORDER BY month DESC LIMIT 1),
             (SELECT max(last_unattributed_date) FROM app_evidence WHERE app_id = sighting.app_id)) AS last_seen_date
    FROM (${sightings(current, andClients, [catalogAppId])}) sighting`);
}

export const listClientsOfApp = endpoint({
  name: 'listClientsOfApp',
  method: 'GET',
  path: '/v2/analytics/apps/{catalog_app_id}/clients',
  allow: allow.readers,
  summary: 'List the clients that use an app',
  description:
    "Each of the caller's clients where people used the app in the period, or where traffic without a person showed " +
    "it. The dates are days in each client's own time zone.",
  query: { ...fields, ...pageFields(list.sorts) },
  response: ok(periodPageOf(ClientOfApp)),
  async handle(request) {
    const { db, params, query } = request;
    const rows = await loadClients(db, params.catalog_app_id, query);
    return { period: readPeriods(query).period, ...pageRows(request, list, rows) };
  },
});

const columns: CsvColumns<ClientOfApp> = {
  client_id: ({ client }) => client.id,
  client_name: ({ client }) => client.name,
  ...appColumns,
  is_prohibited: ({ app }) => app.is_prohibited,
  ...plainColumns([...FIGURES, 'last_seen_date']),
};

export const exportClientsOfApp = endpoint({
  name: 'exportClientsOfApp',
  method: 'GET',
  path: '/v2/analytics/apps/{catalog_app_id}/clients/export',
  allow: allow.readers,
  summary: 'Export the clients that use an app as CSV',
  description: 'The rows of the list in the same order, unpaged. Above 10,000 rows or 4 MB it is a 413.',
  query: { ...fields, ...sortFields(list.sorts) },
  response: csvFile,
  async handle({ db, params, query }) {
    const rows = sortRows(query, list, await loadClients(db, params.catalog_app_id, query));
    return { filename: csvFilename('app-clients', query), text: boundedCsv(columns, rows, 'Filter the clients') };
  },
});
