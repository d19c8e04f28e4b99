// Removes what is older than a client's retention_days. Each step reads the setting afresh, so lifting it stops the job.
import sql, { type Sql } from 'sql-template-tag';
import { addDays, dayStart, localDay } from '../../calendar.ts';
import type { Db } from '../../db/session.ts';
import { removeSomeHeartbeats } from '../../usage/heartbeats.ts';
import { countPages, ROWS_PER_STEP, removeSomePages, removeStrayReports } from '../../usage/remove-usage.ts';
import type { StepKind } from '../steps.ts';

/** The condition for each table's expired rows. */
type Expired = Record<
  'pages' | 'reports' | 'appDays' | 'heartbeats' | 'heartbeatDays' | 'signals' | 'traffic' | 'observations' | 'alerts',
  Sql
>;

async function findExpired(db: Db, clientId: string): Promise<Expired | undefined> {
  const client = await db.first<{ timezone: string; retention_days: number }>(sql`
    SELECT timezone, retention_days FROM clients WHERE id = ${clientId} AND retention_days IS NOT NULL`);
  if (!client) return undefined;
  const firstKept = addDays(localDay(client.timezone), -client.retention_days);
  const itsPeople = sql`user_id = ANY (ARRAY(SELECT id FROM users WHERE client_id = ${clientId}))`;
  return {
    pages: sql`${itsPeople} AND activity_date < ${firstKept}`,
    reports: sql`activity_date < ${firstKept}`,
    appDays: sql`client_id = ${clientId} AND day < ${firstKept}`,
    heartbeats: sql`${itsPeople} AND generated_at < ${new Date(dayStart(client.timezone, firstKept))}`,
    heartbeatDays: sql`${itsPeople} AND day < ${firstKept}`,
    traffic: sql`client_id = ${clientId} AND last_unattributed_date < ${firstKept}`,
    observations: sql`client_id = ${clientId} AND reported_on < ${firstKept}`,
    alerts: sql`client_id = ${clientId} AND user_id IS NOT NULL AND (details ->> 'date')::date < ${firstKept}`,
    // A decision of staff's about a signal is no usage, and stays.
    signals: sql`client_id = ${clientId} AND last_seen_date < ${firstKept} AND updated_by_id IS NULL`,
  };
}

export async function hasExpiredUsage(db: Db, clientId: string): Promise<boolean> {
  const expired = await findExpired(db, clientId);
  if (!expired) return false;
  const found = await db.first(sql`
    SELECT FROM usage_app_days WHERE ${expired.appDays}
    UNION ALL SELECT FROM usage_ledger WHERE ${expired.pages}
    UNION ALL SELECT FROM heartbeats WHERE ${expired.heartbeats}
    UNION ALL SELECT FROM heartbeat_days WHERE ${expired.heartbeatDays}
    UNION ALL SELECT FROM unmatched_signals WHERE ${expired.signals}
    UNION ALL SELECT FROM app_evidence WHERE ${expired.traffic}
    UNION ALL SELECT FROM vendor_observations WHERE ${expired.observations}
    UNION ALL SELECT FROM alerts WHERE ${expired.alerts}
    LIMIT 1`);
  return found !== undefined;
}

async function removeSomeHeartbeatDays(db: Db, which: Sql): Promise<boolean> {
  const removed = await db.rows(sql`
    DELETE FROM heartbeat_days WHERE ctid = ANY (ARRAY(SELECT ctid FROM heartbeat_days WHERE ${which} LIMIT ${ROWS_PER_STEP}))
    RETURNING day`);
  return removed.length < ROWS_PER_STEP;
}

export const applyRetention: StepKind<Record<string, never>> = {
  name: 'apply_retention',
  async count(db, clientId) {
    const expired = await findExpired(db, clientId);
    return expired ? countPages(db, expired.pages) : 0;
  },
  async step(db, clientId) {
    const expired = await findExpired(db, clientId);
    if (!expired) return { units: 0, isLast: true };
    const { pages: units, isLast } = await removeSomePages(db, { clientId }, expired.pages);
    const isEmpty =
      isLast &&
      (await removeStrayReports(db, { clientId }, expired.reports)) &&
      (await removeSomeHeartbeats(db, { clientId }, expired.heartbeats)) &&
      (await removeSomeHeartbeatDays(db, expired.heartbeatDays));
    if (!isEmpty) return { units, isLast: false };
    await db.rows(sql`DELETE FROM unmatched_signals WHERE ${expired.signals}`);
    await db.rows(sql`UPDATE app_evidence SET last_unattributed_date = NULL WHERE ${expired.traffic}`);
    await db.rows(sql`DELETE FROM vendor_observations WHERE ${expired.observations}`);
    await db.rows(sql`DELETE FROM alerts WHERE ${expired.alerts}`);
    return { units, isLast: true };
  },
};
