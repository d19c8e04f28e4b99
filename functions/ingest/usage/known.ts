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
  hash_key: string;
  source_id: string | null;
  rules: Entry[];
  apps: Record<string, string>;
  people: NamedPerson[];
  pages: StoredPage[];
}

export async function readKnown(db: Db, clientId: string, source: Source, reports: Report[]): Promise<Known> {
  const signals = [...new Set(reports.map((report) => report.signal))];
  const { hosts, processes, products } = namesToLookUp(signals);
  const pages = [...Map.groupBy(reports, (report) => report.user_key)].flatMap(([user_key, theirs]) =>
    Array.from(new Set(theirs.map((report) => report.day)), (day) => ({ user_key, day })),
  );
  const earlyHash = reports.length >= BULK_REPORTS ? await loadKeyedHash(db, clientId) : undefined;
  const reading = db.call<Answer | null>(sql`
    read_for_ingest(${clientId}, ${source.label}, ${source.deviceId},
      ${pages.map((page) => page.user_key)}, ${pages.map((page) => page.day)}, ${hosts}, ${processes}, ${products})`);
  // A large batch is hashed while the database reads.
  const hashing = earlyHash && setImmediate().then(() => signalHashes(earlyHash, reports));
  const [answer, earlyHashes] = await Promise.all([reading, hashing]);
  if (!answer) throw notFound('Client', clientId);
  const hash = keyedHash(Buffer.from(answer.hash_key, 'hex'));

  const match = matcherOf(answer.rules);
  return {
    hash,
    hashesOf: earlyHashes ?? signalHashes(hash, reports),
    sourceId: answer.source_id,
    matches: new Map(signals.map((signal) => [signal, match(signal)])),
    appIds: new Map(Object.entries(answer.apps)),
    people: peopleOf(answer.people),
    ledger: new Ledger(answer.pages),
  };
}
