// Callers hold the usage lock, which keeps these from crossing each other, an erasure or a merge.
import sql, { type Sql } from 'sql-template-tag';
import { unnest } from '../db/fragments.ts';
import { actorId } from '../db/records.ts';
import type { Db } from '../db/session.ts';

export interface Membership {
  user_id: string;
  department_id: string;
}

function asRows(memberships: Membership[]): Sql {
  return unnest('member', memberships, { user_id: 'uuid', department_id: 'uuid' });
}

/** Gives the users who were not members yet. */
export async function addMemberships(db: Db, clientId: string, memberships: Membership[]): Promise<string[]> {
  const added = await db.rows<{ user_id: string }>(sql`
    INSERT INTO user_departments (client_id, user_id, department_id, created_by_id, updated_by_id)
    SELECT ${clientId}, user_id, department_id, ${actorId(db)}, ${actorId(db)} FROM ${asRows(memberships)}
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

/** A membership that stays is left alone, and so keeps its stamps. */
export async function replaceMemberships(
  db: Db,
  clientId: string,
  userIds: string[],
  memberships: Membership[],
): Promise<void> {
  await db.rows(sql`
    WITH ended AS (
      SELECT user_id, department_id FROM user_departments WHERE user_id = ANY (${userIds}::uuid[])
      EXCEPT SELECT user_id, department_id FROM ${asRows(memberships)})
    DELETE FROM user_departments WHERE (user_id, department_id) IN (SELECT * FROM ended)`);
  await addMemberships(db, clientId, memberships);
}
