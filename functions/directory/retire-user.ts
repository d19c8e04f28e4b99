// The first part of an erasure, a deletion or a merge: the user stops being anybody, and a job then empties the row.
import sql from 'sql-template-tag';
import { deleteRecord, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError } from '../../shared/errors.ts';
import { findUser, type User } from './user.ts';

/** Finds a user who is to go, once any heartbeat of theirs has landed. The caller holds the usage lock. */
export async function claimUser(db: Db, id: string): Promise<User> {
  await db.rows(sql`SELECT FROM users WHERE id = ${id} FOR UPDATE`);
  const user = await findUser(db, id);
  if (await db.first(sql`SELECT FROM users WHERE merged_into_id = ${id}`)) {
    throw new ApiError('conflict', 'Another user is still being merged into this one. Wait for that job to end');
  }
  return user;
}

/** Frees the user's keys, and removes their name and links. */
export async function retireUser(db: Db, clientId: string, id: string, mergedIntoId?: string): Promise<void> {
  await db.rows(sql`
    WITH aliases AS (DELETE FROM user_aliases WHERE user_id = ${id}),
         departments AS (DELETE FROM user_departments WHERE user_id = ${id}),
         seats AS (DELETE FROM app_seats WHERE user_id = ${id}),
         grants AS (DELETE FROM app_grants WHERE user_id = ${id}),
         observations AS (DELETE FROM vendor_observations WHERE user_id = ${id}),
         accounts AS (DELETE FROM directory_accounts WHERE user_id = ${id}),
         kept_alerts AS (UPDATE alerts SET user_id = NULL WHERE user_id = ${id} AND type = 'app.prohibited_used'),
         own_alerts AS (DELETE FROM alerts WHERE user_id = ${id} AND type <> 'app.prohibited_used'),
         devices AS (DELETE FROM user_devices WHERE user_id = ${id})
    UPDATE apps SET owner_id = NULL WHERE client_id = ${clientId} AND owner_id = ${id}`);
  // In capitals, which no real key has.
  const placeholder = { user_key: `REMOVED ${id}`, username: 'Being removed', merged_into_id: mergedIntoId };
  await updateRecord(db, tables.users, id, placeholder);
  await deleteRecord(db, tables.users, id);
}
