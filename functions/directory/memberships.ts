// Callers hold the usage lock, which keeps these from crossing each other, an erasure or a merge.
import sql from 'sql-template-tag';
import { unnest } from '../../shared/db/fragments.ts';
import type { Db } from '../../shared/db/session.ts';

export interface Membership {
  user_id: string;
  department_id: string;
}

/** Gives the users who were not members yet. */
export async function addMemberships(db: Db, clientId: string, memberships: Membership[]): Promise<string[]> {
  const added = await db.rows<{ user_id: string }>(sql`
    INSERT INTO user_departments (client_id, user_id, department_id)
    SELECT ${clientId}, * FROM ${unnest('member', memberships, { user_id: 'uuid', department_id: 'uuid' })}
    ON CONFLICT DO NOTHING RETURNING user_id`);
  return added.map((row) => row.user_id);
}

/** Gives the users who were members. */
export async function removeMemberships(db: Db, departmentId: string, userIds: string[]): Promise<string[]> {
  const removed = await db.rows<{ user_id: string }>(sql`
    DELETE FROM user_departments WHERE department_id = ${departmentId} AND user_id = ANY (${userIds}::uuid[])
    RETURNING user_id`);
  return removed.map((row) => row.user_id);
}

export async function replaceMemberships(
  db: Db,
  clientId: string,
  userIds: string[],
  memberships: Membership[],
): Promise<void> {
  await db.rows(sql`DELETE FROM user_departments WHERE user_id = ANY (${userIds}::uuid[])`);
  await addMemberships(db, clientId, memberships);
}
