import sql, { type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { matchSignals, matchSignInNames } from '../../../shared/catalog/matcher.ts';
import type { Signal } from '../../../shared/catalog/signals.ts';
import type { Db } from '../../../shared/db/session.ts';

export const SignalKind = z.enum(['host', 'process']);

export const UnmatchedSignal = z
  .object({
    id: z.guid(),
    kind: SignalKind,
    name: z.string().describe('The host, or the process name, as the matcher spells it.'),
    is_sign_in_name: z
      .boolean()
      .describe("True for an app's name from a sign-in log or a grant. Its `kind` is `process`."),
    active_time_ms: z.int(),
    session_count: z.int(),
    report_count: z.int().describe('Different reports; a retry is not another.'),
    first_seen_date: z.iso.date(),
    last_seen_date: z.iso.date(),
    is_ignored: z.boolean(),
  })
  .meta({ id: 'UnmatchedSignal' });
export type UnmatchedSignal = z.infer<typeof UnmatchedSignal>;

/** Programs that were written for two kinds must meet no third. */
export const shownKind = sql`CASE kind WHEN 'host' THEN 'host' ELSE 'process' END`;

export const selectSignals = sql`
  SELECT id, ${shownKind} AS kind, kind = 'sign_in_name' AS is_sign_in_name, name,
    active_ms AS active_time_ms, session_count, report_count, first_seen_date, last_seen_date, is_ignored
  FROM unmatched_signals WHERE NOT is_deleted AND report_count > 0`;

/**
 * Leaves out what the catalog has come to claim. Asking on each read covers every way in which a catalog can change,
 * and costs ingest nothing. A host is asked about with no path, so a pattern for only a part of it does not count.
 */
export async function withoutClaimed(db: Db, select: Sql): Promise<Sql> {
  const tallied = await db.rows<Signal & { id: string; is_sign_in_name: boolean }>(
    sql`SELECT id, kind, name, is_sign_in_name, '' AS path FROM (${select}) tallied`,
  );
  const { names = [], signals = [] } = Object.groupBy(tallied, (row) => (row.is_sign_in_name ? 'names' : 'signals'));
  const bySignal = await matchSignals(db, signals);
  const byName = await matchSignInNames(
    db,
    names.map(({ name }) => name),
  );
  const claimed = [
    ...signals.filter((signal) => bySignal.get(signal)),
    ...names.filter(({ name }) => byName.has(name)),
  ];
  const claimedIds = claimed.map(({ id }) => id);
  return sql`${select} AND id <> ALL (${claimedIds}::uuid[])`;
}
