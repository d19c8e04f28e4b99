import { randomBytes, randomUUID } from 'node:crypto';
import sql from 'sql-template-tag';
import { announceAlerts } from '../../../shared/alerts/announce.ts';
import { channelBinding, SECRET_PREFIX, TEST_TYPE } from '../../../shared/alerts/channel.ts';
import { requireOwnClients } from '../../../shared/auth/own-clients.ts';
import { deleteRecord, insertRecord, liveIds, updateRecord } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { ApiError, invalidField, notFound } from '../../../shared/errors.ts';
import { seal } from '../../../shared/secrets/seal.ts';
import type { ChannelChanges, NewChannel } from './bodies.ts';
import { destinationColumns, destinationField } from './destination.ts';
import { findChannel } from './resource.ts';

export const MAX_CHANNELS = 500;
export const MAX_TESTS_AN_HOUR = 30;

async function lockChannel(db: Db, id: string): Promise<void> {
  const live = await liveIds(db, tables.alertChannels, [id], { lock: true });
  if (live.size === 0) throw notFound(tables.alertChannels.noun, id);
}

export async function addChannel(
  db: Db,
  partnerId: string,
  body: NewChannel,
): Promise<{ id: string; secret?: string }> {
  const { kind, name, events, client_ids, digest = null } = body;
  const field = destinationField(kind);
  if (!body[field]) throw invalidField(field, `is required for a channel of the kind ${kind}`);
  const id = randomUUID();
  const destination = await destinationColumns({ id, partnerId, kind }, body);
  const secret = kind === 'webhook' ? SECRET_PREFIX + randomBytes(32).toString('base64') : undefined;
  const sealed_secret = secret && (await seal(secret, channelBinding(partnerId, id, 'secret')));
  if (client_ids) await requireOwnClients(db, client_ids);

  await db.rows(sql`SELECT take_lock(${`alert channels ${partnerId}`}, 1000)`);
  const { count } = await db.one<{ count: number }>(sql`SELECT count(*) FROM alert_channels WHERE NOT is_deleted`);
  if (count >= MAX_CHANNELS) throw new ApiError('conflict', `A partner may have ${MAX_CHANNELS} channels`);
  await insertRecord(db, tables.alertChannels, {
    ...{ id, partner_id: partnerId, kind, name, events, client_ids, digest, sealed_secret, ...destination },
    next_digest_at: sql`next_digest_time(${digest})`,
  });
  return { id, secret };
}

export async function changeChannel(db: Db, partnerId: string, id: string, body: ChannelChanges): Promise<void> {
  const { name, events, client_ids, digest } = body;
  const stored = await findChannel(db, id);
  const destination = await destinationColumns({ id, partnerId, kind: stored.kind }, body);
  if (client_ids) await requireOwnClients(db, client_ids);
  const changesDigest = digest !== undefined && digest !== stored.digest;
  await updateRecord(db, tables.alertChannels, id, {
    ...{ name, events, client_ids, digest, ...destination },
    // A channel that gives up its digest gets a last one now, of what was held for it.
    ...(changesDigest && { next_digest_at: sql`coalesce(next_digest_time(${digest}), now())` }),
  });
  if (client_ids) {
    await db.rows(sql`
      DELETE FROM alert_deliveries delivery WHERE channel_id = ${id} AND status IN ('held', 'pending')
        AND (SELECT client_id FROM alerts WHERE id = delivery.alert_id) <> ALL (${client_ids}::uuid[])
        AND alert_id IS NOT NULL`);
  }
  if (body.url || body.email) {
    await db.rows(sql`
      UPDATE alert_deliveries SET next_attempt_at = now() WHERE channel_id = ${id} AND status = 'pending'`);
  }
  if (changesDigest || body.url || body.email) await announceAlerts(db);
}

export async function removeChannel(db: Db, id: string): Promise<void> {
  await updateRecord(db, tables.alertChannels, id, { sealed_url: null, sealed_secret: null, email: null });
  await deleteRecord(db, tables.alertChannels, id);
  await db.rows(sql`DELETE FROM alert_deliveries WHERE channel_id = ${id}`);
}

/** Gives the delivery's id. */
export async function queueTest(db: Db, partnerId: string, id: string): Promise<string> {
  await lockChannel(db, id);
  const { count } = await db.one<{ count: number }>(sql`
    SELECT count(*) FROM alert_deliveries
    WHERE channel_id = ${id} AND type = ${TEST_TYPE} AND created_at > now() - interval '1 hour'`);
  if (count >= MAX_TESTS_AN_HOUR)
    throw new ApiError('conflict', `A channel may be tested ${MAX_TESTS_AN_HOUR} times in an hour`);
  await announceAlerts(db);
  return insertRecord(db, tables.alertDeliveries, { partner_id: partnerId, channel_id: id, type: TEST_TYPE });
}
