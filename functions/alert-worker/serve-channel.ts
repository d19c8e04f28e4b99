// Sends one channel's due deliveries under a lease, and queues a message for when the next is due.
import sql from 'sql-template-tag';
import { type AlertMessage, queueAlertMessage } from '../../shared/alerts/queue.ts';
import type { Db, Transact } from '../../shared/db/session.ts';
import { DELIVERY_TIMEOUT_SECONDS } from '../../shared/outbound/answer.ts';
import { attempt } from './attempt.ts';
import type { Channel, Delivery } from './delivery.ts';

type Message = AlertMessage & { channel_id: string };

const LEASE_SECONDS = DELIVERY_TIMEOUT_SECONDS + 15;
/** After this long, the channel goes to the back of the queue. */
const TURN_MS = 10_000;
/** Slack, Teams and SES limit the rate, so they get one message at a time. */
const WEBHOOKS_AT_ONCE = 4;

const leaseEnd = sql`now() + make_interval(secs => ${LEASE_SECONDS})`;

async function takeLease(db: Db, { channel_id, not_before }: Message): Promise<boolean> {
  await db.rows(sql`UPDATE alert_channels SET wake_at = NULL WHERE id = ${channel_id} AND wake_at = ${not_before}`);
  const taken = await db.first(sql`
    UPDATE alert_channels SET leased_until = ${leaseEnd}
    WHERE id = ${channel_id} AND (leased_until IS NULL OR leased_until <= now()) RETURNING id`);
  return taken !== undefined;
}

/** Renews the lease. The channel is read each time, since it may be changed or deleted meanwhile. */
async function nextRound(db: Db, id: string): Promise<{ channel: Channel; due: Delivery[] } | undefined> {
  const channel = await db.first<Channel>(sql`
    UPDATE alert_channels SET leased_until = ${leaseEnd} WHERE id = ${id} AND NOT is_deleted
    RETURNING id, partner_id, kind, email, sealed_url, sealed_secret`);
  if (!channel) return undefined;
  const due = await db.rows<Delivery>(sql`
    SELECT id, type, alert_id, attempts, created_at FROM alert_deliveries
    WHERE channel_id = ${id} AND status = 'pending' AND next_attempt_at <= now()
    ORDER BY attempts, next_attempt_at LIMIT ${channel.kind === 'webhook' ? WEBHOOKS_AT_ONCE : 1}`);
  return due.length > 0 ? { channel, due } : undefined;
}

/** Queues nothing if a message is already on its way for that time or sooner. */
async function release(db: Db, { partner_id, channel_id }: Message): Promise<void> {
  await db.rows(sql`UPDATE alert_channels SET leased_until = NULL WHERE id = ${channel_id}`);
  const planned = await db.first<{ wake_at: string }>(sql`
    WITH next AS (
      SELECT date_trunc('milliseconds', min(next_attempt_at)) AS due_at FROM alert_deliveries
      WHERE channel_id = ${channel_id} AND status = 'pending'
    )
    UPDATE alert_channels SET wake_at = due_at FROM next
    WHERE id = ${channel_id} AND NOT is_deleted AND due_at IS NOT NULL
      AND (wake_at IS NULL OR wake_at <= now() OR wake_at > due_at)
    RETURNING wake_at`);
  // Before the commit, so that `wake_at` never promises a message that was not sent.
  if (planned) await queueAlertMessage({ partner_id, channel_id, not_before: planned.wake_at });
}

export async function serveChannel(transact: Transact, message: Message, isRedelivered: boolean): Promise<void> {
  if (!(await transact((db) => takeLease(db, message)))) {
    // A live holder will see what is new. But the holder may be the worker that died with this very message.
    const not_before = new Date(Date.now() + LEASE_SECONDS * 1000).toISOString();
    if (isRedelivered) await queueAlertMessage({ ...message, not_before });
    return;
  }
  for (const endsAt = Date.now() + TURN_MS; Date.now() < endsAt; ) {
    const round = await transact((db) => nextRound(db, message.channel_id));
    if (!round) break;
    await Promise.all(round.due.map((delivery) => attempt(transact, round.channel, delivery)));
  }
  await transact((db) => release(db, message));
}
