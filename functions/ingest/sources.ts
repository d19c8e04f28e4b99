import sql from 'sql-template-tag';
import { actorId } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';

/** A staff import's label or a device. They are kept in different columns, so no label can pose as a device. */
export type Source = { label: string; deviceId?: undefined } | { deviceId: string; label?: undefined };

/** Notes that a source has reported, and gives its id. */
export async function touchSource(db: Db, clientId: string, { label, deviceId }: Source): Promise<string> {
  const { id } = await db.one<{ id: string }>(sql`
    INSERT INTO usage_sources (client_id, label, device_id, last_report_at, created_by_id, updated_by_id)
    VALUES (${clientId}, ${label}, ${deviceId}, now(), ${actorId(db)}, ${actorId(db)})
    ON CONFLICT (client_id, label, device_id) WHERE NOT is_deleted
    DO UPDATE SET last_report_at = greatest(usage_sources.last_report_at, now())
    RETURNING id`);
  return id;
}
