// Keeps a digest of each sizeable department, as its members are now, for each month that has digests.
import type pg from 'pg';
import sql from 'sql-template-tag';
import { NO_TENANT } from '../../../shared/db/session.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import { ownerTransactions } from './owner-transaction.ts';

/** The own rows of fewer people are read as quickly. */
const FEWEST_MEMBERS = 20;

interface Group {
  group_key: string;
  members: string[];
}

async function forgetOtherGroups(owner: pg.ClientBase, clientId: string, groups: Group[]): Promise<void> {
  const keys = groups.map((group) => group.group_key);
  const others = sql`FROM digest_groups WHERE client_id = ${clientId} AND group_key <> ALL (${keys}::uuid[])`;
  const { rows } = await owner.query<{ month: string }>(sql`SELECT DISTINCT month::text ${others}`);
  const transact = ownerTransactions(owner, NO_TENANT);
  for (const { month } of rows) {
    await transact(async (db) => {
      // A writer may be deleting the same rows in another order.
      await awaitUsageLock(db, clientId);
      await db.rows(sql`DELETE ${others} AND month = ${month}`);
    });
  }
}

async function digestGroup(owner: pg.ClientBase, clientId: string, group: Group, until: number): Promise<number> {
  const { rows } = await owner.query<{ month: string }>(sql`
    SELECT month::text FROM digested_months done WHERE client_id = ${clientId} AND NOT EXISTS (
      SELECT FROM digest_groups WHERE client_id = ${clientId} AND month = done.month AND group_key = ${group.group_key})
    ORDER BY done.month DESC`);
  let digested = 0;
  for (const { month } of rows) {
    if (Date.now() >= until) break;
    const made = await owner.query(sql`SELECT WHERE digest_group(${clientId}, ${month}, ${group.members})`);
    digested += made.rows.length;
  }
  return digested;
}

/** Works until the time, in epoch milliseconds. Gives how many months of departments it digested. */
export async function digestDepartments(owner: pg.ClientBase, until: number, fewest = FEWEST_MEMBERS): Promise<number> {
  const clients = await owner.query<{ id: string }>(`
    SELECT id FROM clients WHERE NOT is_deleted AND id IN (SELECT client_id FROM digested_months)`);
  let digested = 0;
  for (const { id } of clients.rows) {
    if (Date.now() >= until) break;
    const { rows: groups } = await owner.query<Group>(sql`SELECT * FROM groups_of_client(${id})`);
    await forgetOtherGroups(owner, id, groups);
    const sizeable = groups.filter((group) => group.members.length >= fewest);
    for (const group of sizeable) digested += await digestGroup(owner, id, group, until);
  }
  if (digested > 0) await owner.query('ANALYZE digest_groups');
  return digested;
}
