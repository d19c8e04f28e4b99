// Finds and creates the users that reports, heartbeats and directory rows name. Callers hold the usage lock.
import sql, { type Sql } from 'sql-template-tag';
import { unnest } from '../db/fragments.ts';
import { actorId } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { text } from '../http/fields.ts';
import type { KeyedHash } from './keyed-hash.ts';

export const userKey = text(320).overwrite((key) => key.toLowerCase().normalize());

export interface Person {
  id: string;
  bit_index: number;
}

export interface People {
  known: Map<string, Person>;
  erased: Set<string>;
}

function erasedKeyHash(hash: KeyedHash, key: string): Buffer {
  return hash('erased', key);
}

/** One more than the highest bit in use: the length of a set that can hold any of the client's users. */
export function userSetWidth(clientId: string): Sql {
  return sql`(SELECT coalesce(max(bit_index) + 1, 0) FROM users WHERE client_id = ${clientId})`;
}

export async function findPeople(db: Db, clientId: string, hash: KeyedHash, userKeys: string[]): Promise<People> {
  const keys = [...new Set(userKeys)];
  const rows = await db.rows<Person & { user_key: string }>(sql`
    SELECT id, bit_index, user_key FROM users WHERE client_id = ${clientId} AND user_key = ANY (${keys}::text[])
    UNION ALL
    SELECT u.id, u.bit_index, a.user_key FROM user_aliases a JOIN users u ON u.id = a.user_id
    WHERE a.client_id = ${clientId} AND a.user_key = ANY (${keys}::text[])`);
  const known = new Map<string, Person>(rows.map((row) => [row.user_key, row]));

  const strangers = keys.filter((key) => !known.has(key)).map((key) => ({ key, key_hash: erasedKeyHash(hash, key) }));
  if (strangers.length === 0) return { known, erased: new Set() };
  const erased = await db.rows<{ key: string }>(sql`
    SELECT key FROM ${unnest('stranger', strangers, { key: 'text', key_hash: 'bytea' })}
    JOIN erased_user_keys USING (key_hash) WHERE client_id = ${clientId}`);
  return { known, erased: new Set(erased.map((row) => row.key)) };
}

/** Creates those who are not known yet, and gives a look-up for everyone named. */
export async function ensurePeople(
  db: Db,
  clientId: string,
  { known }: People,
  named: readonly { user_key: string; username?: string | null }[],
): Promise<(key: string) => Person> {
  const names = new Map<string, string | null | undefined>();
  for (const { user_key, username } of named) {
    if (!known.has(user_key)) names.set(user_key, names.get(user_key) ?? username);
  }
  if (names.size > 0) {
    const newcomers = [...names].map(([key, name], place) => ({ key, name: name ?? key, place }));
    const created = await db.rows<Person & { user_key: string }>(sql`
      INSERT INTO users (client_id, user_key, username, bit_index, created_by_id, updated_by_id)
      SELECT ${clientId}, key, name, ${userSetWidth(clientId)} + place, ${actorId(db)}, ${actorId(db)}
      FROM ${unnest('newcomer', newcomers, { key: 'text', name: 'text', place: 'integer' })}
      RETURNING id, bit_index, user_key`);
    for (const person of created) known.set(person.user_key, person);
  }
  return (key) => known.get(key) as Person;
}

/** Keeps the keyed hash of a key, by which later reports and imports know not to bring the person back. */
export async function rememberErased(db: Db, clientId: string, hash: KeyedHash, keys: string[]): Promise<void> {
  await db.rows(sql`
    INSERT INTO erased_user_keys (client_id, key_hash)
    SELECT ${clientId}, unnest(${keys.map((key) => erasedKeyHash(hash, key))}::bytea[]) ON CONFLICT DO NOTHING`);
}
