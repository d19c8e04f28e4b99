// Puts hosts and app names that the catalog lacks on the unmatched list, with one session for each day that shows them.
import sql from 'sql-template-tag';
import { parse } from 'tldts';
import { loadKeyedHash, shortHash } from '../../../shared/usage/keyed-hash.ts';
import { ROWS_PER_STEP } from '../../../shared/usage/remove-usage.ts';
import type { Sighted } from './batch.ts';
import { dateOf } from './days.ts';
import { type Destination, writeInParts } from './destination.ts';

/** A network log names every tracker and content server, and nobody could review them all. */
const LISTED = { host: 200, sign_in_name: 1_000 };

/** Reverse look-ups, addresses and a LAN's own names are no apps. */
function isPublicHost(host: string): boolean {
  return parse(host).isIcann === true && !host.endsWith('.arpa');
}

function mostFrequent(unknown: Sighted[], kind: Sighted['kind']): Sighted[] {
  return unknown
    .filter((each) => each.kind === kind && (kind !== 'host' || isPublicHost(each.name)))
    .sort((a, b) => b.rows - a.rows)
    .slice(0, LISTED[kind]);
}

export function storeUnknown(to: Destination, unknown: Sighted[]): Promise<void> {
  const listed = [...mostFrequent(unknown, 'host'), ...mostFrequent(unknown, 'sign_in_name')];
  const days = listed.flatMap(({ kind, name, days }) => Array.from(days, (day) => ({ kind, name, day: dateOf(day) })));
  return writeInParts(to, days, ROWS_PER_STEP, async (db, part) => {
    const hash = await loadKeyedHash(db, to.clientId);
    const sightings = part.map((seen) => ({
      ...seen,
      is_noise: false,
      user_key: '',
      // Without the source, so that an overlapping file adds nothing.
      report_hashes: [shortHash(hash('unmatched contact', seen.kind, seen.name, seen.day))],
      active_ms: 0,
      session_count: 1,
    }));
    await db.rows(sql`SELECT tally_unmatched(${to.clientId}, ${to.sourceId}, ${JSON.stringify(sightings)})`);
  });
}
