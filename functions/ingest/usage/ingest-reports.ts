import sql from 'sql-template-tag';
import type { ClientContext } from '../../../shared/auth/caller.ts';
import type { Db } from '../../../shared/db/session.ts';
import { notFound } from '../../../shared/errors.ts';
import { discoverApps } from '../../../shared/usage/discover-apps.ts';
import { lockUsage, queueForUsage } from '../../../shared/usage/lock.ts';
import { ensurePeople, findErased } from '../../../shared/usage/people.ts';
import { createSource, type Source } from '../../../shared/usage/source.ts';
import { type BatchResult, batchResult, ERASED } from '../batch.ts';
import { type Known, readKnown } from './known.ts';
import { BULK_REPORTS, type Report, readReports } from './report.ts';
import { type Outcome, sortReports, storeReports } from './store.ts';

interface Batch {
  clientId: string;
  source: Source;
  reports: Report[];
  isResend: boolean;
}

function hasUsage(report: Report): boolean {
  return report.active_ms > 0 || report.session_count > 0;
}

/** Stores a batch of running totals. Sending any of them again, in any order and under any alias, changes no number. */
export async function ingestReports(
  db: Db,
  client: ClientContext,
  source: Source,
  items: readonly unknown[],
  isResend = false,
): Promise<BatchResult> {
  const { valid, rejected } = readReports(items, client, source.deviceId !== undefined);
  if (valid.length === 0) return batchResult(items.length, rejected);

  const batch = { clientId: client.id, source, reports: valid, isResend };
  // An import must commit with its audit entry, so only a device's post can do without a transaction.
  const quick = source.deviceId ? await storeUsualPost(db, batch) : undefined;
  const outcome = quick ?? (await storeUnderLock(db, batch));
  return batchResult(items.length, [...rejected, ...outcome.rejected], outcome.unmatched);
}

/** Nearly every post names nothing new, and needs the lock for one statement only. Any other gives nothing. */
async function storeUsualPost(db: Db, { clientId, source, reports, isResend }: Batch): Promise<Outcome | undefined> {
  await queueForUsage(db, clientId);
  const known = await readKnown(db, clientId, source, reports);
  const { sourceId, people, appIds } = known;
  if (!sourceId || !reports.every((report) => people.get(report.user_key)?.absorbing.length === 0)) return undefined;
  const used = reports.filter(hasUsage);
  if (used.length === 0) return { rejected: [], unmatched: [] };
  const sorted = sortReports(known, used, isResend);
  if (!sorted.fresh.every(({ catalogAppId }) => appIds.has(catalogAppId))) return undefined;
  return storeReports(db, clientId, { ...known, sourceId }, sorted, 'alone');
}

/** A merge that is under way may not have moved these days yet, and a total that is not seen would count twice. */
async function readAfterMerges(db: Db, { clientId, source, reports }: Batch): Promise<Known> {
  const known = await readKnown(db, clientId, source, reports);
  const heirs = [...known.people].filter(([, person]) => person.absorbing.length > 0);
  for (const [key, { id, absorbing }] of heirs) {
    const days = [...new Set(reports.filter((report) => report.user_key === key).map((report) => report.day))];
    await db.rows(sql`
      SELECT release_pages(${clientId}, array_agg(place), ${id})
      FROM unnest(${absorbing}::uuid[]) other, unnest(${days}::date[]) day, ledger_page(${known.sourceId}, other, day)
      GROUP BY other`);
  }
  return heirs.length > 0 ? readKnown(db, clientId, source, reports) : known;
}

async function storeUnderLock(db: Db, batch: Batch): Promise<Outcome> {
  const { clientId, source, reports, isResend } = batch;
  await lockUsage(db, clientId);
  const known = await readAfterMerges(db, batch);
  const erasedKeys = await findErased(
    db,
    clientId,
    known.people,
    reports.map((report) => report.user_key),
  );
  const erased = reports
    .filter((report) => erasedKeys.has(report.user_key))
    .map(({ index }) => ({ index, message: ERASED }));
  const used = reports.filter((report) => hasUsage(report) && !erasedKeys.has(report.user_key));
  if (used.length === 0) return { rejected: erased, unmatched: [] };

  const sorted = sortReports(known, used, isResend);
  const sourceId = known.sourceId ?? (await createSource(db, clientId, source));
  await ensurePeople(
    db,
    clientId,
    known.people,
    sorted.fresh.map(({ report }) => report),
    sourceId,
  );
  await discoverApps(
    db,
    clientId,
    known.appIds,
    sorted.fresh.map(({ catalogAppId }) => catalogAppId),
    { id: sourceId, kind: source.deviceId ? 'device' : reports.length >= BULK_REPORTS ? 'bulk' : 'batch' },
  );
  const outcome = await storeReports(db, clientId, { ...known, sourceId }, sorted, 'with the request');
  // Under the lock, only the deletion of the client itself can outdate what was read.
  if (!outcome) throw notFound('Client', clientId);
  return { ...outcome, rejected: [...erased, ...outcome.rejected] };
}
