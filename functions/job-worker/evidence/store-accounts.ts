// Stores a directory's people, by the same rules as an imported list of them.
import sql from 'sql-template-tag';
import { unnest } from '../../../shared/db/fragments.ts';
import { liveIds, updateRecords } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { aliasesOf, asKeys, MAX_ALIASES } from '../../../shared/directory/addresses.ts';
import { applyImport } from '../../../shared/directory/apply.ts';
import type { Entry } from '../../../shared/directory/entry.ts';
import { type Identified, identify } from '../../../shared/directory/identify.ts';
import { planImport } from '../../../shared/directory/plan.ts';
import { lockPeople } from '../../../shared/usage/lock.ts';
import { findPeople } from '../../../shared/usage/people.ts';
import type { Counts } from './counts.ts';
import { type Destination, write, writeInParts } from './destination.ts';
import type { Account } from './findings.ts';
import { keyOf, tidyName } from './text.ts';

const ACCOUNTS_PER_STEP = 500;

const REFUSALS = {
  erased: 'The person was erased',
  unsure: 'The address belongs to someone with another name',
};

/** An entry's `row` is its account's place. `knownKeys` are those of the users that external ids already stand for. */
function entriesOf(accounts: Account[], knownKeys: Map<string | undefined, string>): Entry[] {
  return accounts.flatMap((account, row) => {
    const ownKey = keyOf(account.key);
    if (!ownKey) return [];
    const key = knownKeys.get(account.externalId) ?? ownKey;
    const aliases = aliasesOf(key, [ownKey, ...asKeys(account.aliases.slice(0, 2 * MAX_ALIASES))]).slice(
      0,
      MAX_ALIASES,
    );
    // A connected account's state is weighed against the person's other accounts afterwards.
    const is_enabled = account.externalId ? undefined : account.isEnabled;
    const [name, department] = [tidyName(account.name), tidyName(account.department)];
    return { row, key, aliases, name, department, is_enabled, is_guest: account.isGuest };
  });
}

/** The accounts that can be stored. All are counted. */
export async function identifyAccounts(
  db: Db,
  { clientId, sourceId }: { clientId: string; sourceId: string | null },
  accounts: Account[],
  counts: Counts,
): Promise<Identified[]> {
  const linked = await db.rows<{ external_id: string; user_key: string }>(sql`
    SELECT external_id, (SELECT user_key FROM users WHERE id = user_id) FROM directory_accounts
    WHERE source_id = ${sourceId} AND external_id = ANY (${accounts.flatMap((account) => account.externalId ?? [])}::text[])`);
  const entries = entriesOf(accounts, new Map(linked.map((link) => [link.external_id, link.user_key])));
  if (entries.length < accounts.length)
    counts.skipped.add('The row has no usable address or login', accounts.length - entries.length);
  const kept: Identified[] = [];
  for (const row of await identify(db, clientId, entries)) {
    if (row.status === 'erased' || row.status === 'unsure') counts.skipped.add(REFUSALS[row.status]);
    else kept.push(row);
  }
  counts.counted += kept.length;
  for (const { entry } of kept)
    for (const { name } of accounts[entry.row]?.products ?? []) counts.seats.add(tidyName(name) ?? '?');
  return kept;
}

/** Someone has left only when every connected directory that has known them says so. */
async function settleStates(db: Db, userIds: string[]): Promise<void> {
  const isEnabled = sql`(SELECT bool_or(is_enabled) FROM directory_accounts WHERE user_id = users.id)`;
  const outdated = await db.rows<{ id: string }>(sql`
    SELECT id FROM users WHERE id = ANY (${userIds}::uuid[]) AND is_enabled <> ${isEnabled}`);
  const ids = outdated.map((user) => user.id);
  // Heartbeats lock users in the order of their ids, and so must this.
  await liveIds(db, tables.users, ids, { lock: true });
  await updateRecords(db, tables.users, sql`id = ANY (${ids}::uuid[])`, { is_enabled: isEnabled });
}

async function linkAccounts(db: Db, to: Destination, stored: [Account, string][]): Promise<void> {
  const links = stored.map(([{ externalId, isEnabled = true }, user_id]) => ({
    external_id: externalId,
    user_id,
    is_enabled: isEnabled,
  }));
  await db.rows(sql`
    INSERT INTO directory_accounts AS stored (client_id, source_id, external_id, user_id, is_enabled)
    SELECT DISTINCT ON (external_id) ${to.clientId}::uuid, ${to.sourceId}::uuid, *
    FROM ${unnest('link', links, { external_id: 'text', user_id: 'uuid', is_enabled: 'boolean' })} WHERE external_id IS NOT NULL
    ON CONFLICT (source_id, external_id) DO UPDATE SET user_id = excluded.user_id, is_enabled = excluded.is_enabled
    WHERE (stored.user_id, stored.is_enabled) <> (excluded.user_id, excluded.is_enabled)`);
  await settleStates(
    db,
    links.filter((link) => link.external_id).map((link) => link.user_id),
  );
}

/** Gives the user of each account that was stored. */
export async function storeAccounts(
  to: Destination,
  accounts: Account[],
  counts: Counts,
): Promise<Map<Account, string>> {
  const userIds = new Map<Account, string>();
  await writeInParts(to, accounts, ACCOUNTS_PER_STEP, async (db, part) => {
    await lockPeople(db, to.clientId);
    const kept = await identifyAccounts(db, to, part, counts);
    await applyImport(db, to.clientId, await planImport(db, to.clientId, kept));
    const people = await findPeople(
      db,
      to.clientId,
      kept.map(({ entry }) => entry.key),
    );
    const stored = kept.map(({ entry, person }): [Account, string] => [
      part[entry.row] as Account,
      (person ?? people.get(entry.key))?.id as string,
    ]);
    await linkAccounts(db, to, stored);
    for (const [account, userId] of stored) userIds.set(account, userId);
  });
  return userIds;
}

/** `accounts` is the whole directory, so any other that it has had is deleted there. */
export function disableOthers(to: Destination, accounts: Account[]): Promise<void> {
  return write(to, async (db) => {
    const gone = await db.rows<{ user_id: string }>(sql`
      UPDATE directory_accounts SET is_enabled = false
      WHERE source_id = ${to.sourceId} AND is_enabled
        AND external_id NOT IN (SELECT unnest(${accounts.flatMap((account) => account.externalId ?? [])}::text[]))
      RETURNING user_id`);
    await settleStates(
      db,
      gone.map((link) => link.user_id),
    );
  });
}
