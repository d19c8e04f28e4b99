import sql from 'sql-template-tag';
import { allow } from '../../shared/auth/caller.ts';
import type { Db } from '../../shared/db/session.ts';
import { withdrawExports } from '../../shared/exports/withdraw.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { noContent } from '../../shared/http/responses.ts';
import { loadKeyedHash } from '../../shared/usage/keyed-hash.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { rememberErased } from '../../shared/usage/people.ts';
import { removeUsage, usageOfUser } from '../../shared/usage/remove-usage.ts';
import { findUser } from './user.ts';

/** Removes a user's row and all that hangs on it, for good. The caller holds the usage lock. */
export async function purgeUser(db: Db, clientId: string, userId: string): Promise<void> {
  await removeUsage(db, clientId, usageOfUser(clientId, userId));
  await db.rows(sql`DELETE FROM usage_ledger WHERE user_id = ${userId}`);
  await db.rows(sql`DELETE FROM heartbeats WHERE user_id = ${userId}`);
  // Foreign keys see to memberships, devices and the apps that they own.
  await db.rows(sql`DELETE FROM users WHERE id = ${userId}`);
}

export const eraseUser = endpoint({
  name: 'eraseUser',
  method: 'POST',
  path: '/v2/clients/{client_id}/users/{user_id}/erase',
  allow: allow.admins,
  summary: 'Erase a person',
  description:
    'Removes the person, their usage and their heartbeats from every total, for good. The audit log keeps their id ' +
    'alone. A keyed hash of their key remains, so that later reports and imports do not bring them back. ' +
    "The client's running and done export jobs fail, and their files are deleted.",
  response: noContent,
  async handle({ db, client, params }) {
    await lockUsage(db, client.id);
    const user = await findUser(db, params.user_id);
    await rememberErased(db, client.id, await loadKeyedHash(db, client.id), [user.user_key, ...user.aliases]);
    await purgeUser(db, client.id, user.id);
    // Last, because deleted files do not come back with a rollback.
    await withdrawExports(db, client.id);
  },
});
