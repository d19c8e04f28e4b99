// An address that the rows of several people share, such as a front desk's mailbox, identifies none of them.

import { namesAgree } from '../../../../shared/directory/names.ts';
import type { Draft } from './entry.ts';

function haveOneName(drafts: Draft[]): boolean {
  const [first, ...others] = drafts.flatMap(({ entry }) => entry.name ?? []);
  return first !== undefined && others.every((name) => namesAgree(first, name));
}

/** Rows with one key are one person, as in a list by department, unless something else in them says otherwise. */
function areSeveralPeople(drafts: Draft[]): boolean {
  if (drafts.length < 2 || !drafts.every((draft) => draft.canBeShared) || haveOneName(drafts)) return false;
  const hasSeveralLogins = new Set(drafts.flatMap(({ spareKeys }) => spareKeys.slice(0, 1))).size > 1;
  return hasSeveralLogins || drafts.some(({ fellBack, entry }) => fellBack && entry.name);
}

/** For each alias, one row of each key that lists it. */
function holdersOf(drafts: Draft[]): Map<string, Map<string, Draft>> {
  const holders = new Map<string, Map<string, Draft>>();
  for (const draft of drafts) {
    for (const alias of draft.entry.aliases)
      holders.set(alias, (holders.get(alias) ?? new Map()).set(draft.entry.key, draft));
  }
  return holders;
}

/** Moves each row whose key is shared to its next best. Gives the rows that have none. */
function replaceSharedKeys(drafts: Draft[], shared: Set<string>): Set<Draft> {
  const holders = holdersOf(drafts);
  const byKey = Map.groupBy(drafts, ({ entry }) => entry.key);
  for (const [key, rows] of byKey) {
    const [holder, ...more] = holders.get(key)?.values() ?? [];
    if (areSeveralPeople(rows)) shared.add(key);
    else if (holder && rows.every((row) => row.fellBack && row.canBeShared)) {
      // The key is only a stand-in, and another row lists it too.
      if (more.length > 0 || !haveOneName([holder, ...rows])) shared.add(key);
      else for (const { entry } of rows) entry.key = holder.entry.key;
    }
  }
  const keyless = new Set<Draft>();
  for (const draft of drafts.filter(({ entry }) => shared.has(entry.key))) {
    const spare = draft.spareKeys.find((key) => !byKey.has(key) && (holders.get(key)?.size ?? 0) < 2);
    if (spare) draft.entry.key = spare;
    else keyless.add(draft);
  }
  return keyless;
}

/** Nothing but their names tells such rows apart, and one person may be listed twice under two names. */
function warnOfDifferentNames(drafts: Draft[]): void {
  const named = drafts.filter(({ entry }) => entry.name);
  for (const rows of Map.groupBy(named, ({ entry }) => entry.key).values()) {
    if (haveOneName(rows)) continue;
    for (const { warnings } of rows)
      warnings.push(
        'Rows with one key have different names, and are read as one person. If they are not, give each a key',
      );
  }
}

/** Takes shared addresses out of the drafts. Gives the rows that are then left without a key. */
export function dropSharedAddresses(drafts: Draft[]): Set<Draft> {
  const shared = new Set<string>();
  const given = drafts.map(({ entry }) => entry.key);
  const keyless = replaceSharedKeys(drafts, shared);
  const keys = new Set(drafts.map(({ entry }) => entry.key));
  const holders = holdersOf(drafts);
  for (const [at, { entry, warnings }] of drafts.entries()) {
    const others = entry.aliases.filter((alias) => alias !== entry.key);
    entry.aliases = others.filter((alias) => !shared.has(alias) && !keys.has(alias) && holders.get(alias)?.size === 1);
    if (entry.aliases.length < others.length || shared.has(given[at] as string))
      warnings.push("An address or login is also in another person's row, so it is not used for this one");
  }
  warnOfDifferentNames(drafts);
  return keyless;
}
