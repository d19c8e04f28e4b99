// Who each row of a file is, by any of its addresses.
import type { Db } from '../db/session.ts';
import { findErased } from '../usage/people.ts';
import { isBareLogin } from './addresses.ts';
import type { Entry } from './entry.ts';
import { findKnownPeople, type KnownPerson } from './known-people.ts';
import { namesAgree, namesShareWord } from './names.ts';

export interface Identified {
  entry: Entry;
  /** `unsure` is a row whose key is an alias of someone with another name. */
  status: 'known' | 'new' | 'erased' | 'unsure';
  /** Set when the status is `known`. */
  person?: KnownPerson;
  /** Other users who, by the row's addresses, are the same person. */
  duplicates: KnownPerson[];
  /** The row's keys that nobody has, and no erased person had. */
  freeKeys: string[];
  /** Whether one of the row's aliases is somebody else's, or was an erased person's. */
  hasTakenAlias: boolean;
}

export const REFUSALS = {
  erased: 'key belongs to a person who was erased',
  unsure: 'key is an address or login that belongs to someone with another name. Give the row an address of its own',
};

export const hasAddress = (keys: string[]): boolean => keys.some((key) => key.includes('@'));

/** A user who was made without a name has their key for one. */
function couldBeNamed({ username, keys }: KnownPerson, name: string | undefined, fit: typeof namesAgree): boolean {
  return !name || keys.includes(username.toLowerCase()) || fit(username, name);
}

/**
 * A leaver's address can pass to a colleague, and two people in different domains can have one bare login. So an alias
 * counts only where nothing speaks against it.
 */
function isEvidence(key: string, entry: Entry, person: KnownPerson): boolean {
  if (key === entry.key && key === person.user_key) return true;
  if (!isBareLogin(key))
    return entry.name?.toLowerCase() === entry.key || couldBeNamed(person, entry.name, namesShareWord);
  if (key !== entry.key && hasAddress(person.keys) && hasAddress([entry.key, ...entry.aliases])) return false;
  return couldBeNamed(person, entry.name, namesAgree);
}

/**
 * The keys of the rows that have the best claim to each user. Rows with different keys are different people, so an
 * address that has passed from one to another does not join them. Rows whose own keys name the user all count.
 */
function claimsOf(entries: Entry[], people: Map<string, KnownPerson>): Map<KnownPerson, Set<string>> {
  const claims = entries.flatMap((entry) =>
    [entry.key, ...entry.aliases].flatMap((key) => {
      const person = people.get(key);
      if (!person || !isEvidence(key, entry, person)) return [];
      return { person, by: entry.key, strength: key === entry.key ? 3 : key === person.user_key ? 2 : 1 };
    }),
  );
  const best = Array.from(
    Map.groupBy(claims, ({ person }) => person),
    ([person, own]) => {
      const most = own.reduce((max, { strength }) => Math.max(max, strength), 0);
      const keys = new Set(own.filter(({ strength }) => strength === most).map(({ by }) => by));
      return [person, most === 3 || keys.size === 1 ? keys : new Set<string>()] as const;
    },
  );
  return new Map(best);
}

/** One result for each entry, in their order. A caller who will write holds the usage lock and the people lock. */
export async function identify(db: Db, clientId: string, entries: Entry[]): Promise<Identified[]> {
  const allKeys = [...new Set(entries.flatMap(({ key, aliases }) => [key, ...aliases]))];
  const people = await findKnownPeople(db, clientId, allKeys);
  const erased = await findErased(db, clientId, people, allKeys);
  const claims = claimsOf(entries, people);

  function identifyOne(rows: Entry[]): Omit<Identified, 'entry'> {
    const { key } = rows[0] as Entry;
    const keys = [...new Set([key, ...rows.flatMap(({ aliases }) => aliases)])];
    const namedBy = (each: string): KnownPerson[] => {
      const person = people.get(each);
      return person && claims.get(person)?.has(key) ? [person] : [];
    };
    const nobody = { duplicates: [], freeKeys: [], hasTakenAlias: false };
    if (people.has(key) && namedBy(key).length === 0) return { ...nobody, status: 'unsure' };
    // The surest key that is known at all decides, so someone who has inherited an erased address is still found.
    const decisive = keys.find((each) => erased.has(each) || namedBy(each).length > 0);
    if (decisive && erased.has(decisive)) return { ...nobody, status: 'erased' };

    const found = [...new Set(keys.flatMap(namedBy))];
    return {
      status: found[0] ? 'known' : 'new',
      person: found[0],
      duplicates: found.slice(1),
      freeKeys: keys.filter((each) => !people.has(each) && !erased.has(each)),
      hasTakenAlias: keys.some((each) => erased.has(each) || (people.has(each) && namedBy(each).length === 0)),
    };
  }
  const byKey = new Map(
    Array.from(
      Map.groupBy(entries, ({ key }) => key),
      ([key, rows]) => [key, identifyOne(rows)],
    ),
  );
  return entries.map((entry) => ({ entry, ...(byKey.get(entry.key) as Omit<Identified, 'entry'>) }));
}
