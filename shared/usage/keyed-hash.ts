import { createHmac } from 'node:crypto';
import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { notFound } from '../errors.ts';

/** Hashes under one client's secret key, so that equal things can be recognised without being kept. */
export type KeyedHash = (...parts: string[]) => Buffer;

export async function loadKeyedHash(db: Db, clientId: string): Promise<KeyedHash> {
  const client = await db.first<{ hash_key: Buffer }>(
    sql`SELECT hash_key FROM clients WHERE id = ${clientId} AND NOT is_deleted`,
  );
  if (!client) throw notFound('Client', clientId);
  // No input can hold NUL, so the parts cannot run together.
  return (...parts) => createHmac('sha256', client.hash_key).update(parts.join('\0')).digest();
}

/** 64 bits, as a bigint column's text. Ample, since a hash is only compared with a few thousand others. */
export function shortHash(digest: Buffer): string {
  return digest.readBigInt64BE().toString();
}
