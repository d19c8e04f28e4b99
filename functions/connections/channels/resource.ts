import sql from 'sql-template-tag';
import * as z from 'zod';
import { CHANNEL_KINDS, DIGEST_TYPE, DIGESTS, TEST_TYPE } from '../../../shared/alerts/channel.ts';
import { getRecord } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { timestamp, timestamps } from '../../../shared/resources/stamps.ts';

const DeliveryStatus = z
  .enum(['pending', 'delivered', 'failed'])
  .describe('It is `pending` while it will be tried, and `failed` once it is given up.');

export const AlertChannel = z
  .object({
    id: z.guid(),
    kind: z.enum(CHANNEL_KINDS),
    name: z.string().nullable(),
    url_host: z.string().nullable().describe('The host of the URL. The rest is a secret, and is never shown.'),
    email: z.string().nullable(),
    events: z.array(z.string()).describe('The types of alert that it gets.'),
    client_ids: z.array(z.guid()).nullable().describe('Null means all clients, future ones too.'),
    digest: z.enum(DIGESTS).nullable().describe('Null sends each alert at once.'),
    next_digest_at: timestamp.nullable().describe('It goes out at the first scheduled round after this.'),
    last_attempt_at: timestamp.nullable(),
    last_error: z.string().nullable().describe('Why the latest attempt failed. Null if it did not.'),
    ...timestamps,
  })
  .meta({ id: 'AlertChannel' });
export type AlertChannel = z.infer<typeof AlertChannel>;

export const selectChannels = sql`
  SELECT id, kind, name, url_host, email, events, digest, next_digest_at, latest.*, created_at, updated_at,
    CASE WHEN client_ids IS NOT NULL
      THEN ARRAY(SELECT id FROM clients WHERE id = ANY (client_ids) AND NOT is_deleted ORDER BY array_position(client_ids, id))
    END AS client_ids
  FROM alert_channels channel
  LEFT JOIN LATERAL (
    SELECT last_attempt_at, last_error FROM alert_deliveries WHERE channel_id = channel.id AND attempts > 0
    ORDER BY last_attempt_at DESC LIMIT 1) latest ON true
  WHERE NOT is_deleted`;

export const findChannel = (db: Db, id: string): Promise<AlertChannel> =>
  getRecord(db, tables.alertChannels, selectChannels, id);

export const AlertDelivery = z
  .object({
    id: z.guid().describe("The same in every attempt, and a webhook's `webhook-id`."),
    type: z.string().describe(`The alert's type, \`${DIGEST_TYPE}\` or \`${TEST_TYPE}\`.`),
    alert_id: z.guid().nullable(),
    status: DeliveryStatus,
    attempts: z.int(),
    last_attempt_at: timestamp.nullable(),
    last_error: z.string().nullable().describe('Why the latest attempt failed. Null if it did not.'),
    next_attempt_at: timestamp.nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'AlertDelivery' });
export type AlertDelivery = z.infer<typeof AlertDelivery>;

export const selectDeliveries = (channelId: string) => sql`
  SELECT id, type, alert_id, status, attempts, last_attempt_at, last_error, next_attempt_at, created_at
  FROM alert_deliveries WHERE channel_id = ${channelId} AND status <> 'held'`;

export const findDelivery = (db: Db, channelId: string, id: string): Promise<AlertDelivery> =>
  getRecord(db, tables.alertDeliveries, selectDeliveries(channelId), id);
