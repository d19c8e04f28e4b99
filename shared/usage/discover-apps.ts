import sql from 'sql-template-tag';
import { liveIds } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { unavailable } from '../errors.ts';

/** Creates the Apps that `appIds` lacks, unapproved and with their first history event, and adds them to it. */
export async function discoverApps(
  db: Db,
  clientId: string,
  appIds: Map<string, string>,
  catalogAppIds: string[],
): Promise<void> {
  const missing = [...new Set(catalogAppIds)].filter((id) => !appIds.has(id));
  if (missing.length === 0) return;
  await db.rows(sql`
    WITH created AS (
      INSERT INTO apps (client_id, catalog_app_id)
      SELECT ${clientId}, unnest(${missing}::uuid[])
      ON CONFLICT (client_id, catalog_app_id) DO NOTHING RETURNING client_id, id)
    INSERT INTO app_history (client_id, app_id, event_type) SELECT client_id, id, 'app_created' FROM created`);
  // The insert waits for a deletion from the catalog that is under way. Sent again, the batch is matched afresh.
  if ((await liveIds(db, tables.catalogApps, missing)).size < missing.length) throw unavailable('A catalog app');
  const apps = await db.rows<{ id: string; catalog_app_id: string }>(sql`
    SELECT id, catalog_app_id FROM apps WHERE client_id = ${clientId} AND catalog_app_id = ANY (${missing}::uuid[])`);
  for (const app of apps) appIds.set(app.catalog_app_id, app.id);
}
