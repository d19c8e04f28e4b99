// Compares a batch with the ledger, and writes the difference.
import sql from 'sql-template-tag';
import { announceAlerts } from '../../../shared/alerts/announce.ts';
import { VISIT } from '../../../shared/catalog/url-matcher.ts';
import type { Db } from '../../../shared/db/session.ts';
import { queueForUsage } from '../../../shared/usage/lock.ts';
import type { Person } from '../../../shared/usage/people.ts';
import type { Rejection } from '../batch.ts';
import { sightingOf } from '../unmatched/sighting.ts';
import type { Known } from './known.ts';
import { MAX_SIGNALS_PER_DAY } from './ledger.ts';
import type { Report } from './report.ts';

const TOO_MANY_SIGNALS = `user_key already has ${MAX_SIGNALS_PER_DAY} signals from this source on this day`;

interface Counted {
  report: Report;
  /** The signal's hash under each of the person's keys, since it may have been sent under any of them. */
  hashes: string[];
}

export interface Sorted {
  /** A stored total keeps its app, even if the catalog would now say another or none. */
  stored: Counted[];
  fresh: (Counted & { catalogAppId: string })[];
  unmatched: Report[];
  /** Answered as unmatched, but left out of the unmatched list: visits, and resends. */
  unlisted: Report[];
}

export interface Outcome {
  rejected: Rejection[];
  unmatched: Report[];
}

type Answer = { outcome: 'outdated' | 'stored' | 'alerted' };

function keysOf({ people }: Known, { user_key }: Report): string[] {
  return people.get(user_key)?.keys ?? [user_key];
}

/** A resend may be older than the receipts, which would otherwise keep it from being tallied twice. */
export function sortReports(known: Known, reports: Report[], isResend = false): Sorted {
  const sorted: Sorted = { stored: [], fresh: [], unmatched: [], unlisted: [] };
  for (const report of reports) {
    const person = known.people.get(report.user_key);
    const hashes = known.hashesOf(report, person?.keys ?? []);
    const match = known.matches.get(report.signal);
    if (person && known.ledger.page(person.id, report.day).placesOf(hashes).length > 0)
      sorted.stored.push({ report, hashes });
    else if (match === VISIT || (!match && isResend)) sorted.unlisted.push(report);
    else if (match) sorted.fresh.push({ report, hashes, catalogAppId: match });
    else sorted.unmatched.push(report);
  }
  return sorted;
}

/** A report that matches no app makes no user, so it can only show that a known one was being watched. */
function noteWatch({ people, ledger }: Known, { user_key, day, signal, active_ms }: Report): void {
  const person = people.get(user_key);
  if (person && active_ms > 0) ledger.watch(person, ledger.page(person.id, day), signal.kind);
}

function raiseTotals(known: Known, counted: (Counted & { catalogAppId?: string })[]): Rejection[] {
  const { people, ledger, appIds } = known;
  const rejected: Rejection[] = [];
  for (const { report, hashes, catalogAppId } of counted) {
    const person = people.get(report.user_key) as Person;
    const page = ledger.page(person.id, report.day);
    const places = page.placesOf(hashes);
    if (places.length === 0 && page.isFull) {
      rejected.push({ index: report.index, message: TOO_MANY_SIGNALS });
      continue;
    }
    if (places.length === 0) places.push(page.open(hashes[0] as string, appIds.get(catalogAppId as string) as string));
    ledger.raise(person, page, places, report);
    if (report.active_ms > 0) ledger.watch(person, page, report.signal.kind);
  }
  return rejected;
}

/**
 * The source, and the people and apps of fresh reports, must exist. Gives nothing if `known` is out of date.
 * `commit` is `alone` for a request that has no transaction.
 */
export async function storeReports(
  db: Db,
  clientId: string,
  known: Known & { sourceId: string },
  { stored, fresh, unmatched, unlisted }: Sorted,
  commit: 'alone' | 'with the request',
): Promise<Outcome | undefined> {
  const { hash, sourceId, people, ledger } = known;
  const rejected = raiseTotals(known, [...stored, ...fresh]);
  const uncounted = [...unmatched, ...unlisted];
  for (const report of uncounted) noteWatch(known, report);
  const sightings = unmatched.map((report) => sightingOf(hash, sourceId, keysOf(known, report), report));
  const userIds = [...new Set(people.values().map((person) => person.id))];
  const batch = sql`
    ${clientId}, ${sourceId}, ${userIds}, ${ledger.changedPages}::ledger_write[],
    ${sightings.length > 0 ? JSON.stringify(sightings) : null}, ${await queueForUsage(db, clientId)}`;
  const { outcome } = await (commit === 'alone'
    ? db.outside<Answer>(sql`CALL post_usage(${db.scope.partnerId}, ${batch}, NULL)`)
    : db.one<Answer>(sql`
        WITH stamped AS (UPDATE usage_sources SET last_report_at = greatest(last_report_at, now()) WHERE id = ${sourceId})
        SELECT store_usage(${batch}) AS outcome`));
  if (outcome === 'alerted') await announceAlerts(db);
  return outcome === 'outdated' ? undefined : { rejected, unmatched: uncounted };
}
