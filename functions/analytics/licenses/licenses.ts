import sql from 'sql-template-tag';
import * as z from 'zod';
import { rangeFields, readPeriods } from '../../../shared/analytics/period.ts';
import { FEW_APPS, loadApps } from '../../../shared/analytics/scope.ts';
import { appColumns } from '../../../shared/analytics/utilization-csv.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { plainColumns } from '../../../shared/csv.ts';
import { andContains } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import { boundedCsv, csvFilename } from '../../../shared/exports/bounded-csv.ts';
import { endpoint, type Parsed } from '../../../shared/http/endpoint.ts';
import { search } from '../../../shared/http/fields.ts';
import { nameSort, numberSorts, pageRows, sortRows } from '../../../shared/http/memory-paging.ts';
import { pageFields, sortFields } from '../../../shared/http/paging.ts';
import { csvFile, ok } from '../../../shared/http/responses.ts';
import { AppRef, appFilterFields } from '../../../shared/resources/app.ts';
import { periodPageOf } from '../period-page.ts';
import { coverageFields, coverageOf, licenseFigures, observedFor } from './arithmetic.ts';
import { loadAppUsers, loadPopulations, loadSeatedApps, type Population, usersOfParts } from './facts.ts';

// Not z.int(), since the largest count times the largest price passes 2^53.
export const wasteCents = z.number().nullable();

export const currency = z.string().nullable().describe("The client's currency, as an ISO 4217 code.");

const byHolders = (meaning: string): z.ZodNullable<z.ZodInt> =>
  z.int().nullable().describe(`${meaning} Null for an app that has no holders.`);

const AppLicenses = z
  .object({
    app: AppRef,
    license_count: z.int(),
    license_monthly_cost_cents: z.int().nullable().describe('The price of one.'),
    unique_users: z.int(),
    unused_licenses: z.int().describe('Seats that could be given up: those that are not in use, kept or without data.'),
    no_data_licenses: z.int().describe('Seats that may be in use by someone whom nothing observed.'),
    assigned_licenses: byHolders('The holders.'),
    unassigned_licenses: byHolders('Seats without a holder.'),
    leaver_licenses: byHolders('Holders who are not enabled.'),
    over_licenses: z.int().describe('Users beyond the count.'),
    monthly_waste_cents: wasteCents.describe('Unused licences times the price. Null when the price is unknown.'),
    currency,
    renewal_date: z.iso.date().nullable(),
    ...coverageFields,
  })
  .meta({ id: 'AppLicenses' });
export type AppLicenses = z.infer<typeof AppLicenses>;

const COUNTS = ['license_count', 'unique_users', 'unused_licenses', 'no_data_licenses', 'over_licenses'] as const;
const HOLDER_COUNTS = ['assigned_licenses', 'unassigned_licenses', 'leaver_licenses'] as const;

const list = {
  id: (row: AppLicenses): string => row.app.id,
  sorts: {
    ...numberSorts(['monthly_waste_cents', ...COUNTS, ...HOLDER_COUNTS]),
    // Soonest first, and unknown ones last.
    renewal_date: nameSort<AppLicenses>((row) => row.renewal_date ?? '9999'),
    canonical_name: nameSort<AppLicenses>((row) => row.app.canonical_name),
  },
};

const fields = { ...rangeFields, ...appFilterFields, q: search("the app's name") };

async function licenseRows(db: Db, clientId: string, query: Parsed<typeof fields>): Promise<AppLicenses[]> {
  const { current } = readPeriods(query);
  const isListed = sql`AND a.license_count IS NOT NULL ${andContains(query.q, 'ca.canonical_name')}`;
  const refs = new Map((await loadApps({ db, clientId }, query, isListed)).map(({ app }) => [app.id, app]));
  if (refs.size === 0) return [];
  const populations = await loadPopulations(db, sql`id = ${clientId}`, current);
  const population = populations[0] as Population;
  const apps = await loadSeatedApps(db, populations, sql`a.id = ANY (${[...refs.keys()]}::uuid[])`, current);
  const parts = [...new Set(apps.flatMap((app) => app.part_ids))];
  const usersOf = usersOfParts(
    await loadAppUsers(db, populations, current, parts.length <= FEW_APPS ? parts : undefined),
  );
  return apps.map((app) => ({
    app: refs.get(app.id) as AppRef,
    license_monthly_cost_cents: app.license_monthly_cost_cents,
    ...licenseFigures({ population, app, users: usersOf(app) }),
    currency: population.currency,
    renewal_date: app.renewal_date,
    ...coverageOf(population, observedFor({ population, app, users: usersOf(app) })),
  }));
}

export const listLicenses = endpoint({
  name: 'listLicenses',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/licenses',
  allow: allow.readers,
  summary: 'List licences and their waste',
  description:
    'Each app that has a licence count, with how many seats were used in the period. Seats belong to the whole ' +
    'client, so there is no department filter. An unknown waste sorts below 0.',
  query: { ...fields, ...pageFields(list.sorts) },
  response: ok(periodPageOf(AppLicenses)),
  async handle(request) {
    const { db, client, query } = request;
    return { period: readPeriods(query).period, ...pageRows(request, list, await licenseRows(db, client.id, query)) };
  },
});

const columns = {
  ...appColumns,
  ...plainColumns([...COUNTS, 'license_monthly_cost_cents', 'monthly_waste_cents', ...HOLDER_COUNTS]),
  ...plainColumns(['currency', 'renewal_date', 'observed_people', 'total_people']),
};

export const exportLicenses = endpoint({
  name: 'exportLicenses',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/apps/licenses/export',
  allow: allow.readers,
  summary: 'Export licences as CSV',
  description: 'The rows of the licence list in the same order, unpaged. An unknown price or waste is an empty cell.',
  query: { ...fields, ...sortFields(list.sorts) },
  response: csvFile,
  async handle({ db, client, query }) {
    const rows = sortRows(query, list, await licenseRows(db, client.id, query));
    return {
      filename: csvFilename('licenses', query),
      text: boundedCsv<AppLicenses>(columns, rows, 'Filter the apps'),
    };
  },
});
