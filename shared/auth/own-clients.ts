import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { ApiError, notFound } from '../errors.ts';

/** Checks a body's `client_ids`. */
export async function requireOwnClients(db: Db, clientIds: string[]): Promise<void> {
  const stray = await db.first<{ id: string; partner_id: string | null }>(sql`
    SELECT id, partner_id FROM unnest(${clientIds}::uuid[]) id LEFT JOIN find_client(id) ON true
    WHERE partner_id IS DISTINCT FROM ${db.scope.partnerId} LIMIT 1`);
  if (!stray) return;
  if (!stray.partner_id) throw notFound('Client', stray.id);
  throw new ApiError('forbidden', 'client_ids names a client that is not yours', { client_id: stray.id });
}
