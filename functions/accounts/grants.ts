// What a partner user or an API key may do: a role, and the clients that it holds for.
import sql from 'sql-template-tag';
import * as z from 'zod';
import { ROLES, type Role } from '../../shared/auth/caller.ts';
import { requireOwnClients } from '../../shared/auth/own-clients.ts';
import { updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { invalidField } from '../../shared/errors.ts';
import { ids, MAX_BULK_IDS } from '../../shared/http/fields.ts';

const CLIENT_IDS = "Limits a technician or viewer. Null means all of the partner's clients, and [] none.";

export const grantFields = { role: z.enum(ROLES), client_ids: z.array(z.guid()).nullable().describe(CLIENT_IDS) };

export const grantInputFields = {
  role: z.enum(ROLES),
  client_ids: ids(0, MAX_BULK_IDS).nullish().describe(CLIENT_IDS),
};

export async function checkGrant(db: Db, role: Role, clientIds: string[] | null | undefined): Promise<void> {
  if (!clientIds) return;
  if (role === 'admin') throw invalidField('client_ids', 'must be null for an admin, who has every client');
  // Waits for a deletion that is under way, and makes a later one wait, so that withdrawClient finds this grant.
  await db.rows(sql`SELECT FROM clients WHERE id = ANY (${clientIds}::uuid[]) ORDER BY id FOR SHARE`);
  await requireOwnClients(db, clientIds);
}

/** Takes a deleted client out of every grant. One that is left empty grants nothing. */
export async function withdrawClient(db: Db, clientId: string): Promise<void> {
  for (const table of [tables.partnerUsers, tables.apiKeys]) {
    await updateRecords(db, table, sql`${clientId} = ANY (client_ids)`, {
      client_ids: sql`array_remove(client_ids, ${clientId})`,
    });
  }
}
