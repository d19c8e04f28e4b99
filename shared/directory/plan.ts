// Works out what a directory file changes.
import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { guestAddress, MAX_ALIASES } from './addresses.ts';
import type { Entry } from './entry.ts';
import type { Identified } from './identify.ts';
import type { KnownPerson } from './known-people.ts';
import { unreadable } from './unreadable.ts';

const MAX_NEW_DEPARTMENTS = 2_000;

interface Department {
  /** Null until it has been created. */
  id: string | null;
  name: string;
}

/** One person, however many rows name them. */
export interface Change {
  action: 'created' | 'updated' | 'unchanged';
  row: number;
  /** Undefined for someone new. */
  person?: KnownPerson;
  user_key: string;
  username: string;
  is_enabled: boolean;
  is_guest: boolean;
  new_aliases: string[];
  /** Whether some were left out, because the person has as many as an import gives. */
  hasTooManyAliases: boolean;
  /** Empty when the file says nothing, which leaves membership alone. */
  departments: Department[];
}

/** Each spelling's department. Postgres says which spellings are one name, since its index is what enforces that. */
export async function findDepartments(db: Db, clientId: string, spellings: string[]): Promise<Map<string, Department>> {
  const rows = await db.rows<Department & { spelling: string; folded: string }>(sql`
    WITH stored AS MATERIALIZED (
      SELECT id, name, lower(name) AS folded FROM departments WHERE client_id = ${clientId} AND NOT is_deleted)
    SELECT spelling, lower(spelling) AS folded, id, coalesce(name, spelling) AS name
    FROM unnest(${[...new Set(spellings)]}::text[]) WITH ORDINALITY given (spelling, place)
    LEFT JOIN stored ON folded = lower(spelling) ORDER BY place`);
  const byName = Map.groupBy(rows, (row) => row.folded);
  return new Map(rows.map((row) => [row.spelling, byName.get(row.folded)?.[0] ?? row]));
}

export function newDepartments(changes: Change[]): Department[] {
  return [...new Set(changes.flatMap((change) => change.departments))].filter((department) => !department.id);
}

/** Someone with two accounts has left only when both are disabled, and is a guest only when both are. */
function flagOf(entries: Entry[], flag: 'is_enabled' | 'is_guest', decisive: boolean): boolean | undefined {
  const said = entries.flatMap((entry) => entry[flag] ?? []);
  return said.includes(decisive) ? decisive : said[0];
}

function changeOf(rows: Identified[], departments: Department[], memberOf: string[]): Change {
  const entries = rows.map(({ entry }) => entry);
  const { entry: first, person } = rows[0] as Identified;
  const user_key = person?.user_key ?? first.key;
  const free = [...new Set(rows.flatMap(({ freeKeys }) => freeKeys))].filter((key) => key !== user_key);
  const room = Math.max(MAX_ALIASES + 1 - (person?.keys.length ?? 1), 0);
  const wanted = {
    username: entries.findLast((entry) => entry.name)?.name ?? person?.username ?? user_key,
    is_enabled: flagOf(entries, 'is_enabled', true) ?? person?.is_enabled ?? true,
    is_guest: flagOf(entries, 'is_guest', false) ?? person?.is_guest ?? Boolean(guestAddress(user_key)),
    new_aliases: free.slice(0, room),
  };
  const moves = departments.length > 0 && `${departments.map(({ id }) => id ?? 'new').sort()}` !== `${memberOf.sort()}`;
  const differs = (['username', 'is_enabled', 'is_guest'] as const).some((field) => wanted[field] !== person?.[field]);
  const action = moves || differs || wanted.new_aliases.length > 0 ? 'updated' : 'unchanged';
  return {
    action: person ? action : 'created',
    row: first.row,
    person,
    user_key,
    ...wanted,
    hasTooManyAliases: free.length > room,
    departments,
  };
}

export async function planImport(db: Db, clientId: string, rows: Identified[]): Promise<Change[]> {
  const departments = await findDepartments(
    db,
    clientId,
    rows.flatMap(({ entry }) => entry.department ?? []),
  );
  const stored = await db.rows<{ id: string; department_ids: string[] }>(sql`
    SELECT id, ARRAY(SELECT department_id FROM department_members WHERE user_id = u.id) AS department_ids
    FROM users u WHERE id = ANY (${rows.flatMap(({ person }) => person?.id ?? [])}::uuid[])`);
  const memberships = new Map(stored.map((user) => [user.id, user.department_ids]));

  const byPerson = Map.groupBy(rows, ({ person, entry }) => person ?? entry.key);
  const changes = Array.from(byPerson.values(), (own) => {
    const named = new Set(own.flatMap(({ entry }) => departments.get(entry.department ?? '') ?? []));
    return changeOf(own, [...named], memberships.get(own[0]?.person?.id ?? '') ?? []);
  });
  if (newDepartments(changes).length > MAX_NEW_DEPARTMENTS) {
    throw unreadable(`names more than ${MAX_NEW_DEPARTMENTS} new departments. Check which column holds them`);
  }
  return changes;
}
