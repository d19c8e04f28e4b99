import sql from 'sql-template-tag';
import type { Cause } from '../../../shared/alerts/raise.ts';
import type { Db, Transact } from '../../../shared/db/session.ts';
import type { Tally } from '../../../shared/evidence.ts';
import type { Calendar } from '../../../shared/usage/day-limits.ts';
import { Batch, type Subject } from './batch.ts';
import { loadCatalog } from './catalog.ts';
import { Counts } from './counts.ts';
import { dayReader } from './days.ts';
import { type Destination, erasedAmong } from './destination.ts';
import { type Intake, takeFinding } from './intake.ts';
import type { Sink } from './sink.ts';
import { disableOthers, identifyAccounts, storeAccounts } from './store-accounts.ts';
import { discoverAll, storeContacts, storeObservations, storeTraffic } from './store-contacts.ts';
import { attachGrants, changeGrants, raiseSensitiveGrants, replaceGrants } from './store-grants.ts';
import { replaceSeats, setSeatsOf } from './store-seats.ts';
import { storeUnknown } from './store-unknown.ts';

export interface SinkOptions {
  /** Null for a dry run, which counts and stores nothing. */
  sourceId: string | null;
  /** The user key for each device's name or address, in lower case. It wins over what enrolled devices say. */
  map?: Map<string, string>;
  /** Under which its alerts are summed up. */
  cause: Cause;
  /** To go on from. */
  tally?: Tally;
}

/** The names under which enrolled devices have had exactly one user. */
async function deviceOwners(db: Db, clientId: string): Promise<[string, string][]> {
  const owners = await db.rows<{ name: string; user_key: string }>(sql`
    WITH used AS (
      SELECT lower(name) AS name, (SELECT user_key FROM users WHERE id = link.user_id)
      FROM devices, LATERAL (SELECT user_id FROM user_devices WHERE device_id = devices.id OFFSET 0) link
      WHERE client_id = ${clientId} AND NOT is_deleted)
    SELECT spelling AS name, min(user_key) AS user_key
    FROM used, unnest(ARRAY[name, substring(name FROM '^([a-z][^.]*)\\.')]) spelling WHERE spelling IS NOT NULL
    GROUP BY spelling HAVING count(DISTINCT user_key) = 1`);
  return owners.map((owner) => [owner.name, owner.user_key]);
}

async function loadIntake(db: Db, clientId: string, { map = new Map(), tally }: SinkOptions): Promise<Intake> {
  const client = await db.one<Calendar>(sql`
    SELECT timezone, retention_days AS "retentionDays" FROM clients WHERE id = ${clientId}`);
  return {
    catalog: await loadCatalog(db),
    dayOf: dayReader(client),
    owners: new Map([...(await deviceOwners(db, clientId)), ...map]),
    batch: new Batch(),
    counts: new Counts(tally),
  };
}

function countSubjects(counts: Counts, subjects: Subject[], erased: Set<Subject>): void {
  for (const subject of subjects) {
    if (erased.has(subject)) {
      counts.skipped.add('The person was erased', subject.rows);
      continue;
    }
    counts.counted += subject.rows;
    for (const [app, rows] of subject.rowsByApp) counts.apps.add(app.name, rows);
  }
}

export async function openSink(transact: Transact, clientId: string, options: SinkOptions): Promise<Sink> {
  const intake = await transact((db) => loadIntake(db, clientId, options));
  const { catalog, counts } = intake;
  const { sourceId, cause } = options;
  const to: Destination | undefined = sourceId ? { transact, clientId, sourceId, cause } : undefined;

  async function store({ accounts, traffic, unknown, ...batch }: Batch): Promise<void> {
    const named = [...batch.subjects.values()].filter((subject) => subject.rows > 0);
    const erased = named.length > 0 ? await transact((db) => erasedAmong(db, clientId, named)) : new Set<Subject>();
    countSubjects(counts, named, erased);
    const subjects = named.filter((subject) => !erased.has(subject));
    if (!to) {
      if (accounts.length > 0) await transact((db) => identifyAccounts(db, { clientId, sourceId }, accounts, counts));
      return;
    }
    // People first, so that their aliases are known by the time that a contact names one.
    await setSeatsOf(to, catalog, await storeAccounts(to, accounts, counts));
    await discoverAll(to, catalog, subjects, traffic);
    await storeContacts(to, catalog, subjects);
    await storeObservations(to, subjects);
    await storeTraffic(to, catalog, traffic);
    await storeUnknown(to, [...unknown.values()]);
  }

  let storing = Promise.resolve();
  async function makeRoom(): Promise<void> {
    await storing;
    storing = store(intake.batch);
    // Its failure is thrown by whatever waits for it next.
    storing.catch(() => {});
    intake.batch = new Batch();
  }

  /** A grant has no date, so a name that the catalog lacks is listed as seen today. */
  async function reviewGrants(destination: Destination): Promise<void> {
    const days = new Set([intake.dayOf(Date.now()) as number]);
    const unknown = await attachGrants(destination, catalog);
    await raiseSensitiveGrants(destination);
    await storeUnknown(
      destination,
      unknown.map((each) => ({ ...each, rows: 1, days })),
    );
  }

  return {
    add: (finding) => takeFinding(intake, finding),
    get isFull() {
      return intake.batch.isFull;
    },
    makeRoom,
    flush: () => makeRoom().then(() => storing),
    async replaceDirectory(accounts, products) {
      // No directory is empty, since someone gave us access to it.
      if (!to || accounts.length === 0) return;
      const userIds = await storeAccounts(to, accounts, counts);
      await disableOthers(to, accounts);
      if (products) await replaceSeats(to, catalog, userIds, products);
    },
    async replaceGrants(grants) {
      if (!to) return;
      await replaceGrants(to, grants);
      await reviewGrants(to);
    },
    async changeGrants(changes) {
      if (!to) return;
      await changeGrants(to, changes);
      await reviewGrants(to);
    },
    get tally() {
      return counts.tally;
    },
  };
}
