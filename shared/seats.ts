// Who holds an app's seats. Callers hold the usage lock, which keeps these from crossing an erasure or a merge.
import sql from 'sql-template-tag';
import { actorId, updateRecords } from './db/records.ts';
import type { Db } from './db/session.ts';
import { tables } from './db/tables.ts';

/** A seat that someone already holds stays as it is. */
export async function addHolders(db: Db, clientId: string, appId: string, userIds: string[]): Promise<void> {
  await db.rows(sql`
    INSERT INTO app_seats (client_id, app_id, user_id, created_by_id, updated_by_id)
    SELECT ${clientId}, ${appId}, unnest(${userIds}::uuid[]), ${actorId(db)}, ${actorId(db)} ON CONFLICT DO NOTHING`);
}

export async function removeHolders(db: Db, appId: string, userIds: string[]): Promise<void> {
  await db.rows(sql`DELETE FROM app_seats WHERE app_id = ${appId} AND user_id = ANY (${userIds}::uuid[])`);
}

export async function findHolders(db: Db, appId: string): Promise<Set<string>> {
  const seats = await db.rows<{ user_id: string }>(sql`SELECT user_id FROM app_seats WHERE app_id = ${appId}`);
  return new Set(seats.map((seat) => seat.user_id));
}

/** Sets these apps' licence counts to what the connected tenants pay for, which is unknown if none says. */
export async function sumLicenseCounts(db: Db, appIds: string[]): Promise<void> {
  const paid = sql`(SELECT sum(count) FROM license_counts WHERE app_id = apps.id)`;
  const outdated = sql`id = ANY (${appIds}::uuid[]) AND license_count IS DISTINCT FROM ${paid}`;
  await updateRecords(db, tables.apps, outdated, { license_count: paid });
}
