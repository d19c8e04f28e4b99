// Pairs of users who are, or may be, one person. Merging cannot be undone, so that is left to staff.
import sql from 'sql-template-tag';
import type { Db } from '../../../shared/db/session.ts';
import { hasAddress, type Identified } from '../../../shared/directory/identify.ts';
import { findKnownPeople, type KnownPerson } from '../../../shared/directory/known-people.ts';
import { type ImportResult, MAX_DUPLICATES } from './result.ts';

type Pair = ImportResult['duplicates'][number];

const briefly = ({ id, user_key, username }: KnownPerson): Pair['user'] => ({ id, user_key, username });

/** A row's user and their one namesake outside the file, where they have one login or no addresses to compare. */
async function findNamesakes(db: Db, clientId: string, rows: Identified[]): Promise<Pair[]> {
  const twins = await db.rows<{ keys: [string, string] }>(sql`
    SELECT array_agg(user_key) AS keys FROM users
    WHERE client_id = ${clientId} AND NOT is_deleted AND username = ANY (${rows.flatMap(({ entry }) => entry.name ?? [])}::text[])
    GROUP BY username HAVING count(*) = 2`);
  const people = await findKnownPeople(
    db,
    clientId,
    twins.flatMap(({ keys }) => keys),
  );
  const entries = new Map(rows.map(({ entry, person }) => [person?.user_key ?? entry.key, entry]));
  return twins.flatMap(({ keys }): Pair[] => {
    const [user, other] = (entries.has(keys[0]) ? keys : keys.toReversed()).map((key) => people.get(key));
    const entry = entries.get(user?.user_key ?? '');
    if (!user || !other || !entry || entries.has(other.user_key)) return [];
    const sharesLogin = entry.aliases.some((alias) => other.keys.includes(alias));
    if (!sharesLogin && hasAddress(user.keys) && hasAddress(other.keys)) return [];
    const [kept, folded] = hasAddress(user.keys) ? [user, other] : [other, user];
    return [{ row: entry.row, evidence: 'name', user: briefly(kept), duplicate: briefly(folded) }];
  });
}

/** Call it after the changes are made, so that it sees the users whom they create. */
export async function findDuplicates(db: Db, clientId: string, rows: Identified[]): Promise<Pair[]> {
  const byAddress = rows.flatMap(({ entry, person, duplicates }) =>
    duplicates.map(
      (other): Pair => ({
        row: entry.row,
        evidence: 'address',
        user: briefly(person as KnownPerson),
        duplicate: briefly(other),
      }),
    ),
  );
  const pairs = [...byAddress, ...(await findNamesakes(db, clientId, rows))];
  const distinct = Map.groupBy(pairs, ({ user, duplicate }) => `${[user.id, duplicate.id].sort()}`);
  return Array.from(distinct.values(), ([first]) => first as Pair).slice(0, MAX_DUPLICATES);
}
