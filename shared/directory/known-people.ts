// The users whom a file's keys name. No statement joins, since a client may be newer than the planner's statistics.
import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import type { Person } from '../usage/people.ts';

export interface KnownPerson extends Person {
  user_key: string;
  username: string;
  is_enabled: boolean;
  is_guest: boolean;
}

/** By each key that they have, whether or not it was asked for. */
export async function findKnownPeople(db: Db, clientId: string, keys: string[]): Promise<Map<string, KnownPerson>> {
  const named = await db.rows<{ id: string }>(sql`
    SELECT id FROM users WHERE client_id = ${clientId} AND user_key = ANY (${keys}::text[]) AND NOT is_deleted
    UNION
    SELECT user_id FROM user_aliases WHERE client_id = ${clientId} AND user_key = ANY (${keys}::text[])`);
  const ids = named.map(({ id }) => id);
  const users = await db.rows<KnownPerson>(sql`
    SELECT id, bit_index, user_key, username, is_enabled, is_guest, ARRAY[user_key] AS keys, '{}'::uuid[] AS absorbing
    FROM users WHERE id = ANY (${ids}::uuid[])`);
  const links = await db.rows<{ id: string; list: 'keys' | 'absorbing'; value: string }>(sql`
    SELECT user_id AS id, 'keys' AS list, user_key AS value FROM user_aliases WHERE user_id = ANY (${ids}::uuid[])
    UNION ALL
    SELECT merged_into_id, 'absorbing', id::text FROM users WHERE merged_into_id = ANY (${ids}::uuid[])`);

  const byId = new Map(users.map((user) => [user.id, user]));
  for (const { id, list, value } of links) byId.get(id)?.[list].push(value);
  return new Map(users.flatMap((user) => user.keys.map((key) => [key, user])));
}
