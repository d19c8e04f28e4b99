import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';

/**
 * Makes this transaction the only writer of a client's users and usage. Nearly every batch touches the rollup rows
 * of the same popular apps, so writers would queue anyway; one lock, taken before any row lock, cannot deadlock.
 * Readers never wait for it.
 */
export async function lockUsage(db: Db, clientId: string): Promise<void> {
  await db.rows(sql`SELECT pg_advisory_xact_lock(hashtextextended(${clientId}, 0))`);
}
