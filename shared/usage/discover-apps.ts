import sql from 'sql-template-tag';
import { type Cause, raiseAlerts } from '../alerts/raise.ts';
import { lockPolicies, settleApprovals } from '../approvals.ts';
import { liveIds } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { unavailable } from '../errors.ts';
import { AI_CATEGORY_ID, inCategories } from '../resources/catalog.ts';

async function raiseDiscoveries(db: Db, clientId: string, createdIds: string[], cause: Cause): Promise<void> {
  const facts = sql`(
    SELECT jsonb_agg(jsonb_build_object(
      'type', CASE WHEN ${inCategories([AI_CATEGORY_ID], 'a.catalog_app_id')} THEN 'app.ai_discovered' ELSE 'app.discovered' END,
      'fact', id, 'app_id', id))
    FROM apps a WHERE id = ANY (${createdIds}::uuid[]))`;
  const earlier = await db.first(sql`
    SELECT FROM apps WHERE client_id = ${clientId} AND id <> ALL (${createdIds}::uuid[]) LIMIT 1`);
  // What a client's first import finds is its starting point, however small.
  await raiseAlerts(db, clientId, facts, cause, earlier || cause.kind === 'device' ? undefined : 2);
}

/**
 * Creates the Apps that `appIds` lacks, and adds them to it. Each gets its first history event, the partner's policy
 * and an alert.
 */
export async function discoverApps(
  db: Db,
  clientId: string,
  appIds: Map<string, string>,
  catalogAppIds: string[],
  cause: Cause,
): Promise<void> {
  const missing = [...new Set(catalogAppIds)].filter((id) => !appIds.has(id));
  if (missing.length === 0) return;
  await lockPolicies(db, 'to read');
  const created = await db.rows<{ app_id: string }>(sql`
    WITH created AS (
      INSERT INTO apps (client_id, catalog_app_id)
      SELECT ${clientId}, unnest(${missing}::uuid[])
      ON CONFLICT (client_id, catalog_app_id) DO NOTHING RETURNING client_id, id)
    INSERT INTO app_history (client_id, app_id, event_type) SELECT client_id, id, 'app_created' FROM created
    RETURNING app_id`);
  // The insert waits for a deletion from the catalog that is under way. Sent again, the batch is matched afresh.
  if ((await liveIds(db, tables.catalogApps, missing)).size < missing.length) throw unavailable('A catalog app');
  const apps = await db.rows<{ id: string; catalog_app_id: string }>(sql`
    SELECT id, catalog_app_id FROM apps WHERE client_id = ${clientId} AND catalog_app_id = ANY (${missing}::uuid[])`);
  for (const app of apps) appIds.set(app.catalog_app_id, app.id);

  const createdIds = created.map((app) => app.app_id);
  await settleApprovals(db, sql`a.id = ANY (${createdIds}::uuid[])`, null);
  await raiseDiscoveries(db, clientId, createdIds, cause);
}
