import sql from 'sql-template-tag';
import * as z from 'zod';
import { Alert, type AlertRow, AlertType, selectAlerts } from '../../shared/alerts/alert.ts';
import { withMessage } from '../../shared/alerts/wording.ts';
import { allow } from '../../shared/auth/caller.ts';
import { andIf } from '../../shared/db/fragments.ts';
import { getRecord, liveIds, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { BulkResult, bulkIds, bulkResult } from '../../shared/http/bulk.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { flag, id, idFilter, splitList } from '../../shared/http/fields.ts';
import { byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';

const sorts = { created_at: byTime('created_at') };

async function findAlert(db: Db, alertId: string): Promise<Alert> {
  return withMessage(await getRecord<AlertRow>(db, tables.alerts, selectAlerts, alertId));
}

/** Gives those of the alerts that exist. The first to acknowledge one stays on record. */
async function acknowledge(db: Db, alertIds: string[], isAcknowledged: boolean): Promise<Set<string>> {
  const found = await liveIds(db, tables.alerts, alertIds, { lock: true });
  const by = isAcknowledged ? db.scope.actor : null;
  const differing = sql`id = ANY (${alertIds}::uuid[]) AND (acknowledged_at IS NULL) = ${isAcknowledged}`;
  await updateRecords(db, tables.alerts, differing, {
    acknowledged_at: by && sql`now()`,
    acknowledged_by_id: by?.id ?? null,
    acknowledged_by_name: by?.name ?? null,
  });
  return found;
}

const listAlerts = endpoint({
  name: 'listAlerts',
  method: 'GET',
  path: '/v2/alerts',
  allow: allow.readers,
  summary: 'List alerts',
  description:
    "The alerts of the caller's clients, newest first. One fact alerts once, and a flood of them is one summary.",
  query: {
    types: z
      .preprocess(splitList, z.array(AlertType).min(1).max(20))
      .optional()
      .meta({ description: 'Only alerts of these types.', param: { explode: false } }),
    type: AlertType.optional().describe('Only alerts of this type.'),
    client_ids: idFilter('Only these clients.'),
    is_acknowledged: flag.optional().describe('Only acknowledged alerts, or only open ones.'),
    summary_id: id.optional().describe('Lists the facts that this summary stands for, in place of the alerts.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(Alert)),
  async handle(request) {
    const { db, query } = request;
    const listed = sql`
      SELECT id, created_at FROM alerts
      WHERE ${query.summary_id ? sql`summary_id = ${query.summary_id}` : sql`summary_id IS NULL`}
        AND client_id = ANY (ARRAY(SELECT id FROM clients))
        ${andIf(query.types, (types) => sql`type = ANY (${types}::text[])`)} ${andIf(query.type, (type) => sql`type = ${type}`)}
        ${andIf(query.client_ids, (ids) => sql`client_id = ANY (${ids}::uuid[])`)}
        ${andIf(query.is_acknowledged, (is) => sql`(acknowledged_at IS NOT NULL) = ${is}`)}`;
    // Only the page's alerts are put into words.
    const page = await selectPage<{ id: string }>(request, sorts, listed);
    const ids = page.data.map((row) => row.id);
    const rows = await db.rows<AlertRow>(sql`
      ${selectAlerts} WHERE alert.id = ANY (${ids}::uuid[]) ORDER BY array_position(${ids}::uuid[], alert.id)`);
    return { ...page, data: rows.map(withMessage) };
  },
});

const getAlert = endpoint({
  name: 'getAlert',
  method: 'GET',
  path: '/v2/alerts/{alert_id}',
  allow: allow.readers,
  summary: 'Get an alert',
  description: 'One alert, or one of the facts of a summary.',
  response: ok(Alert),
  handle: ({ db, params }) => findAlert(db, params.alert_id),
});

const acknowledgeAlert = endpoint({
  name: 'acknowledgeAlert',
  method: 'POST',
  path: '/v2/alerts/{alert_id}/acknowledge',
  allow: allow.writers,
  summary: 'Acknowledge an alert',
  description: 'Marks it as seen, for all staff. Doing so again changes nothing.',
  response: ok(Alert),
  async handle({ db, params }) {
    await acknowledge(db, [params.alert_id], true);
    return findAlert(db, params.alert_id);
  },
});

const BULK = [
  { name: 'acknowledgeAlerts', path: '/v2/alerts/acknowledgements', summary: 'Acknowledge alerts', to: true },
  { name: 'reopenAlerts', path: '/v2/alerts/acknowledgements/remove', summary: 'Reopen alerts', to: false },
] as const;

const bulkEndpoints = BULK.map(({ to, ...words }) =>
  endpoint({
    ...words,
    method: 'POST',
    allow: allow.writers,
    description: 'It holds for all staff, and sends nothing to any channel.',
    body: z.strictObject({ alert_ids: bulkIds }),
    response: ok(BulkResult),
    handle: async ({ db, body }) =>
      bulkResult(tables.alerts, body.alert_ids, await acknowledge(db, body.alert_ids, to)),
  }),
);

export const alertEndpoints = [listAlerts, getAlert, acknowledgeAlert, ...bulkEndpoints];
