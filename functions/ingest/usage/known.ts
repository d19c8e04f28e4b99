// All that the database knows of what a batch names, read at one moment and in one round trip.
import { setImmediate } from 'node:timers/promises';
import sql from 'sql-template-tag';
import { type Entry, type Match, matcherOf, namesToLookUp } from '../../../shared/catalog/rules.ts';
import type { Signal } from '../../../shared/catalog/signals.ts';
import type { Db } from '../../../shared/db/session.ts';
import { notFound } from '../../../shared/errors.ts';
import { type KeyedHash, keyedHash, loadKeyedHash } from '../../../shared/usage/keyed-hash.ts';
import { type NamedPerson, type People, peopleOf } from '../../../shared/usage/people.ts';
import type { Source } from '../../../shared/usage/source.ts';
import { Ledger, type StoredPage } from './ledger.ts';
import { BULK_REPORTS, type Report } from './report.ts';
import { type HashesOf, signalHashes } from './signal-hashes.ts';

export interface Known {
  hash: KeyedHash;
  hashesOf: HashesOf;
  /** Null before the source's first report. */
  sourceId: string | null;
  matches: Map<Signal, Match>;
  /** The client's App for each catalog app that it has. */
  appIds: Map<string, string>;
  people: People;
  ledger: Ledger;
}

interface Answer {
  rules: Entry[];
  client: {
    hash_key: string;
    source_id: string | null;
    apps: Record<string, string>;
    people: NamedPerson[];
    pages: StoredPage[];
  } | null;
}

export async function readKnown(db: Db, clientId: string, source: Source, reports: Report[]): Promise<Known> {
  const signals = [...new Set(reports.map((report) => report.signal))];
  const { hosts, processes, products } = namesToLookUp(signals);
  const pages = [...Map.groupBy(reports, (report) => report.user_key)].flatMap(([user_key, theirs]) =>
    Array.from(new Set(theirs.map((report) => report.day)), (day) => ({ user_key, day })),
  );
  const earlyHash = reports.length >= BULK_REPORTS ? await loadKeyedHash(db, clientId) : undefined;
  const reading = db.call<Answer>(sql`
    read_for_ingest(${clientId}, ${source.label}, ${source.deviceId},
      ${pages.map((page) => page.user_key)}, ${pages.map((page) => page.day)}, ${hosts}, ${processes}, ${products})`);
  // A large batch is hashed while the database reads.
  const hashing = earlyHash && setImmediate().then(() => signalHashes(earlyHash, reports));
  const [{ rules, client }, earlyHashes] = await Promise.all([reading, hashing]);
  if (!client) throw notFound('Client', clientId);
  const hash = keyedHash(Buffer.from(client.hash_key, 'hex'));

  const match = matcherOf(rules);
  return {
    hash,
    hashesOf: earlyHashes ?? signalHashes(hash, reports),
    sourceId: client.source_id,
    matches: new Map(signals.map((signal) => [signal, match(signal)])),
    appIds: new Map(Object.entries(client.apps)),
    people: peopleOf(client.people),
    ledger: new Ledger(client.pages),
  };
}
