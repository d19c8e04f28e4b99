// Turns one partner's new alerts and due digests into deliveries, and has their channels served.
import sql from 'sql-template-tag';
import { DELIVERY_KEPT_DAYS, DIGEST_TYPE } from '../../shared/alerts/channel.ts';
import { type AlertMessage, queueAlertMessage } from '../../shared/alerts/queue.ts';
import type { Transact } from '../../shared/db/session.ts';

const BATCH = 500;

const makeDeliveries = sql`
  WITH ready AS (
    SELECT id FROM alerts WHERE dispatched_at IS NULL AND summary_id IS NULL AND ready_at <= now()
    ORDER BY created_at LIMIT ${BATCH} FOR NO KEY UPDATE SKIP LOCKED
  ), taken AS (
    UPDATE alerts alert SET dispatched_at = now() WHERE id = ANY (ARRAY(SELECT id FROM ready))
    RETURNING id, client_id, type, created_at,
      type || ARRAY(SELECT DISTINCT type FROM alerts WHERE summary_id = alert.id) AS types
  ), made AS (
    INSERT INTO alert_deliveries (partner_id, channel_id, type, alert_id, status, next_attempt_at)
    SELECT channel.partner_id, channel.id, taken.type, taken.id,
      CASE WHEN digest IS NULL THEN 'pending' ELSE 'held' END, taken.created_at
    FROM taken JOIN alert_channels channel ON channel.events && taken.types AND channel.created_at <= taken.created_at
      AND (channel.client_ids IS NULL OR taken.client_id = ANY (channel.client_ids))
    WHERE NOT channel.is_deleted
    ON CONFLICT DO NOTHING
  )
  SELECT count(*) FROM taken`;

/** Moving `next_digest_at` in the same statement is what makes a period's digest once. */
const makeDigests = sql`
  WITH due AS (
    UPDATE alert_channels SET next_digest_at = next_digest_time(digest) WHERE next_digest_at <= now() AND NOT is_deleted
    RETURNING id, partner_id
  ), digests AS (
    INSERT INTO alert_deliveries (partner_id, channel_id, type)
    SELECT partner_id, id, ${DIGEST_TYPE} FROM due
    WHERE EXISTS (SELECT FROM alert_deliveries WHERE channel_id = due.id AND status = 'held' AND digest_id IS NULL)
    RETURNING id, channel_id
  )
  UPDATE alert_deliveries held SET digest_id = digests.id FROM digests
  WHERE held.channel_id = digests.channel_id AND held.status = 'held' AND held.digest_id IS NULL`;

/** What a digest held goes with it. */
const clearOld = sql`
  DELETE FROM alert_deliveries
  WHERE status <> 'held' AND created_at < now() - make_interval(days => ${DELIVERY_KEPT_DAYS})`;

/** An alert that is ready, but was passed over because it was locked, counts as waiting too. */
const findWork = sql`
  SELECT
    ARRAY(
      SELECT id FROM alert_channels channel WHERE NOT is_deleted AND EXISTS (
        SELECT FROM alert_deliveries WHERE channel_id = channel.id AND status = 'pending' AND next_attempt_at <= now())
    ) AS channel_ids,
    (SELECT max(greatest(ready_at, now())) + interval '1 second' FROM alerts
     WHERE dispatched_at IS NULL AND summary_id IS NULL) AS all_ready_at`;

export async function dispatch(transact: Transact, { partner_id, not_before }: AlertMessage): Promise<void> {
  const { count } = await transact((db) => db.one<{ count: number }>(makeDeliveries));
  const { channel_ids, all_ready_at } = await transact(async (db) => {
    if (count < BATCH) await db.rows(makeDigests);
    await db.rows(clearOld);
    return db.one<{ channel_ids: string[]; all_ready_at: string | null }>(findWork);
  });
  await Promise.all(channel_ids.map((channel_id) => queueAlertMessage({ partner_id, channel_id })));

  if (count === BATCH) await queueAlertMessage({ partner_id });
  // One more look is enough: whatever makes a summary wait longer announces that itself.
  else if (all_ready_at && !not_before) await queueAlertMessage({ partner_id, not_before: all_ready_at });
}
