import sql from 'sql-template-tag';
import * as z from 'zod';
import { raiseIfRenewalIsNear } from '../../shared/alerts/raise.ts';
import { lockPolicies, settleApprovals } from '../../shared/approvals.ts';
import { getRecord, insertRecord, requireRecords, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { invalidField } from '../../shared/errors.ts';
import { day, id } from '../../shared/http/fields.ts';
import { includedFields, STAMP_INCLUDES } from '../../shared/http/includes.ts';
import { appsWithCatalog } from '../../shared/resources/app.ts';
import { CatalogApp, catalogAppColumns } from '../../shared/resources/catalog.ts';
import { stampColumns, timestamps } from '../../shared/resources/stamps.ts';
import { decide, decisionSource } from './decisions.ts';
import { appendEvents } from './events.ts';
import { evidenceFields, joinEvidence } from './evidence.ts';

export const APP_INCLUDES = [...STAMP_INCLUDES, 'approved_by', 'owner'] as const;

const LICENSE_COUNT = 'Null is unknown, and 0 is none.';
const LICENSE_COST = "The price of one licence for a month, in hundredths of the client's currency.";
const RENEWAL = 'When the subscription next renews.';

export const App = z
  .object({
    id: z.guid(),
    catalog_app: CatalogApp,
    is_approved: z.boolean(),
    is_prohibited: z.boolean().describe('A prohibited app is never approved.'),
    decision_source: z
      .enum(['staff', 'policy'])
      .nullable()
      .describe("Whether those two were set for this client, or by the partner's policy."),
    is_favorite: z.boolean(),
    license_count: z.int().nullable().describe(LICENSE_COUNT),
    license_monthly_cost_cents: z.int().nullable().describe(LICENSE_COST),
    renewal_date: z.iso.date().nullable().describe(RENEWAL),
    ...evidenceFields,
    ...timestamps,
    ...includedFields(APP_INCLUDES),
    owner_id: z.guid().nullable().describe("One of the client's users."),
  })
  .meta({ id: 'App' });
export type App = z.infer<typeof App>;

export const AppChanges = z.strictObject({
  is_approved: z.boolean().optional(),
  is_prohibited: z.boolean().optional(),
  follows_policy: z
    .boolean()
    .optional()
    .describe("True drops what staff decided for this client, so that the partner's policy applies."),
  is_favorite: z.boolean().optional(),
  owner_id: id.nullish(),
  // Their product stays within what a JSON number holds exactly.
  license_count: z.int().min(0).max(10_000_000).nullish().describe(LICENSE_COUNT),
  license_monthly_cost_cents: z.int().min(0).max(100_000_000).nullish().describe(LICENSE_COST),
  renewal_date: day.nullish().describe(RENEWAL),
});
type AppChanges = z.infer<typeof AppChanges>;

export const selectApps = sql`
  SELECT a.id, (SELECT to_json(entry) FROM (SELECT ${catalogAppColumns}) entry) AS catalog_app,
    a.is_approved, a.is_prohibited, ${decisionSource},
    a.is_favorite, a.owner_id, a.license_count, a.license_monthly_cost_cents, a.renewal_date, a.approved_by_id,
    known.evidence, known.last_seen_date, ${stampColumns('a')}
  FROM ${appsWithCatalog} ${joinEvidence}`;

export function findApp(db: Db, appId: string): Promise<App> {
  return getRecord(db, tables.apps, selectApps, appId);
}

export async function changeApp(db: Db, appId: string, changes: AppChanges): Promise<App> {
  const { is_approved, is_prohibited, follows_policy, ...columns } = changes;
  if (is_approved && is_prohibited) throw invalidField('is_prohibited', 'cannot be true of an approved app');
  if (follows_policy && (is_approved ?? is_prohibited) !== undefined)
    throw invalidField('follows_policy', 'cannot go with is_approved or is_prohibited');
  if (columns.owner_id) await requireRecords(db, tables.users, [columns.owner_id]);
  await decide(db, [appId], { is_approved, is_prohibited, follows_policy });
  await updateRecord(db, tables.apps, appId, columns);
  if (columns.renewal_date) await raiseIfRenewalIsNear(db, appId);
  return findApp(db, appId);
}

export async function addApp(db: Db, clientId: string, catalogAppId: string, changes: AppChanges): Promise<App> {
  await requireRecords(db, tables.catalogApps, [catalogAppId]);
  await lockPolicies(db, 'to read');
  const appId = await insertRecord(db, tables.apps, { client_id: clientId, catalog_app_id: catalogAppId });
  // The insert waits for a deletion that is under way, and from here on its foreign key holds off any other.
  await requireRecords(db, tables.catalogApps, [catalogAppId]);
  await appendEvents(db, [appId], { event_type: 'app_created' });
  await settleApprovals(db, sql`a.id = ${appId}`, null);
  return changeApp(db, appId, changes);
}
