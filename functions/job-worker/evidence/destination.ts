// The client and source that findings are stored for, and the one way to write for them.
import sql from 'sql-template-tag';
import type { Cause } from '../../../shared/alerts/raise.ts';
import { updateRecords } from '../../../shared/db/records.ts';
import type { Db, Transact } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { discoverApps } from '../../../shared/usage/discover-apps.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import { ensurePeople, findErased, findPeople } from '../../../shared/usage/people.ts';
import { TaskFailure } from '../tasks/task.ts';

export interface Destination {
  transact: Transact;
  clientId: string;
  sourceId: string;
  cause: Cause;
}

/** One short transaction under the usage lock. */
export function write<Result>(to: Destination, work: (db: Db) => Promise<Result>): Promise<Result> {
  return to.transact(async (db) => {
    await awaitUsageLock(db, to.clientId);
    const live = await updateRecords(db, tables.usageSources, sql`id = ${to.sourceId}`, { last_report_at: sql`now()` });
    if (live.length === 0)
      throw new TaskFailure('Its source was removed while the job ran, so nothing more was stored');
    return work(db);
  });
}

/** Writes a list in parts, so that posts which wait for the lock get through between them. */
export async function writeInParts<Item>(
  to: Destination,
  items: Item[],
  size: number,
  work: (db: Db, part: Item[]) => Promise<void>,
): Promise<void> {
  for (let start = 0; start < items.length; start += size)
    await write(to, (db) => work(db, items.slice(start, start + size)));
}

/** The client's App for each catalog app, which is discovered if need be. */
export async function appsFor(
  db: Db,
  { clientId, cause }: Destination,
  catalogAppIds: string[],
): Promise<Map<string, string>> {
  const known = await db.rows<{ id: string; catalog_app_id: string }>(sql`
    SELECT id, catalog_app_id FROM apps
    WHERE client_id = ${clientId} AND catalog_app_id = ANY (${[...new Set(catalogAppIds)]}::uuid[])`);
  const appIds = new Map(known.map((app) => [app.catalog_app_id, app.id]));
  await discoverApps(db, clientId, appIds, catalogAppIds, cause);
  return appIds;
}

export interface Named {
  /** With the surest first. */
  keys: string[];
  name?: string;
}

/** Those who were erased, unless a key of theirs still names somebody. */
export async function erasedAmong<Who extends Named>(db: Db, clientId: string, named: Who[]): Promise<Set<Who>> {
  const keys = named.flatMap((who) => who.keys);
  const people = await findPeople(db, clientId, keys);
  const erased = await findErased(db, clientId, people, keys);
  const decisiveKey = (who: Who): string => who.keys.find((key) => people.has(key) || erased.has(key)) ?? '';
  return new Set(named.filter((who) => erased.has(decisiveKey(who))));
}

/** The id of each one's user, who is created if need be. Someone who was erased has none. */
export async function usersFor<Who extends Named>(db: Db, to: Destination, named: Who[]): Promise<Map<Who, string>> {
  const distinct = new Set(named);
  const kept = [...distinct.difference(await erasedAmong(db, to.clientId, [...distinct]))];
  const people = await findPeople(
    db,
    to.clientId,
    kept.flatMap((who) => who.keys),
  );
  const keyed = kept.map((who) => ({
    who,
    user_key: who.keys.find((key) => people.has(key)) ?? (who.keys[0] as string),
    username: who.name,
  }));
  await ensurePeople(db, to.clientId, people, keyed, to.sourceId);
  return new Map(keyed.map(({ who, user_key }) => [who, people.get(user_key)?.id as string]));
}
