import sql from 'sql-template-tag';
import type { Db } from '../../shared/db/session.ts';

/** The client's App for each catalog app. A missing one is created, unapproved, with its first history event. */
export async function discoverApps(db: Db, clientId: string, catalogAppIds: string[]): Promise<Map<string, string>> {
  const wanted = [...new Set(catalogAppIds)];
  if (wanted.length === 0) return new Map();
  const find = async (): Promise<Map<string, string>> => {
    const rows = await db.rows<{ id: string; catalog_app_id: string }>(sql`
      SELECT id, catalog_app_id FROM apps WHERE client_id = ${clientId} AND catalog_app_id = ANY (${wanted}::uuid[])`);
    return new Map(rows.map((row) => [row.catalog_app_id, row.id]));
  };

  const known = await find();
  if (known.size === wanted.length) return known;
  await db.rows(sql`
    WITH created AS (
      INSERT INTO apps (client_id, catalog_app_id)
      SELECT ${clientId}, unnest(${wanted.filter((id) => !known.has(id))}::uuid[])
      ON CONFLICT (client_id, catalog_app_id) DO NOTHING RETURNING client_id, id)
    INSERT INTO app_history (client_id, app_id, event_type) SELECT client_id, id, 'app_created' FROM created`);
  return find();
}
