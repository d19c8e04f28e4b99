import sql from 'sql-template-tag';
import { unnest } from '../../shared/db/fragments.ts';
import type { Db } from '../../shared/db/session.ts';
import { type KeyedHash, shortHash } from '../../shared/usage/keyed-hash.ts';
import { type Report, signalText } from './report.ts';

const RECEIPT_DAYS = 14;

const SIGHTING_TYPES = {
  kind: 'text',
  name: 'text',
  day: 'date',
  report_hash: 'bigint',
  active_ms: 'integer',
  session_count: 'integer',
};

/** Counts what matched nothing, by host or process name alone. The caller holds the usage lock. */
export async function tallyUnmatched(
  db: Db,
  { clientId, sourceId, hash }: { clientId: string; sourceId: string; hash: KeyedHash },
  reports: readonly Report[],
): Promise<void> {
  if (reports.length === 0) return;
  const rows = reports.map(({ signal, user_key, day, active_ms, session_count }) => {
    const report_hash = shortHash(hash('unmatched', sourceId, user_key, day, signalText(signal)));
    return { kind: signal.kind, name: signal.name, day, report_hash, active_ms, session_count };
  });
  const sightings = unnest('sighting', rows, SIGHTING_TYPES);

  await db.rows(sql`DELETE FROM unmatched_receipts WHERE client_id = ${clientId} AND expires_at < now()`);
  await db.rows(sql`
    INSERT INTO unmatched_signals (client_id, kind, name, first_seen_date, last_seen_date)
    SELECT ${clientId}, kind, name, min(day), max(day) FROM ${sightings} GROUP BY kind, name
    ON CONFLICT (client_id, kind, name) DO NOTHING`);
  await db.rows(sql`
    WITH sent AS (
      SELECT s.id AS signal_id, report_hash, min(day) AS day,
             max(sighting.active_ms) AS active_ms, max(sighting.session_count) AS session_count
      FROM ${sightings} JOIN unmatched_signals s USING (kind, name) WHERE s.client_id = ${clientId} GROUP BY 1, 2
    ), growth AS (
      SELECT signal_id, min(day) AS first_day, max(day) AS last_day, count(*) - count(seen.report_hash) AS report_count,
             sum(greatest(sent.active_ms - coalesce(seen.active_ms, 0), 0)) AS active_ms,
             sum(greatest(sent.session_count - coalesce(seen.session_count, 0), 0)) AS session_count
      FROM sent LEFT JOIN unmatched_receipts seen USING (signal_id, report_hash) GROUP BY 1
    ), receipts AS (
      INSERT INTO unmatched_receipts AS seen
        (client_id, source_id, signal_id, report_hash, active_ms, session_count, expires_at)
      SELECT ${clientId}, ${sourceId}, signal_id, report_hash, active_ms, session_count,
             now() + make_interval(days => ${RECEIPT_DAYS})
      FROM sent
      ON CONFLICT (signal_id, report_hash) DO UPDATE SET
        active_ms = greatest(seen.active_ms, excluded.active_ms),
        session_count = greatest(seen.session_count, excluded.session_count), expires_at = excluded.expires_at
    )
    UPDATE unmatched_signals s SET
      active_ms = s.active_ms + growth.active_ms, session_count = s.session_count + growth.session_count,
      report_count = s.report_count + growth.report_count,
      first_seen_date = least(first_seen_date, first_day), last_seen_date = greatest(last_seen_date, last_day)
    FROM growth WHERE s.id = growth.signal_id`);
}
