// Delivers alerts. It has a queue of its own, so that no long job can hold one up.
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import * as z from 'zod';
import { queueAlertMessage, secondsUntilDue } from '../../shared/alerts/queue.ts';
import { type Transact, transaction } from '../../shared/db/session.ts';
import { describeError, logger } from '../../shared/logger.ts';
import { dispatch } from './dispatch.ts';
import { serveChannel } from './serve-channel.ts';

const Message = z.object({
  partner_id: z.guid(),
  channel_id: z.guid().optional(),
  not_before: z.iso.datetime().optional(),
});

async function consume(record: SQSRecord): Promise<void> {
  const message = Message.parse(JSON.parse(record.body));
  // SQS delays a message for 15 minutes at most. A longer wait goes round again, and lets the database sleep.
  if (secondsUntilDue(message) > 0) return queueAlertMessage(message);
  const { partner_id, channel_id } = message;
  const transact: Transact = (work) => transaction({ partnerId: partner_id, clientIds: null, actor: null }, work);
  if (!channel_id) return dispatch(transact, message);
  await serveChannel(transact, { ...message, channel_id }, Number(record.attributes.ApproximateReceiveCount) > 1);
}

export async function handler({ Records }: SQSEvent, context: Context): Promise<SQSBatchResponse> {
  logger.addContext(context);
  const batchItemFailures = [];
  for (const record of Records) {
    try {
      await consume(record);
    } catch (error) {
      logger.error('Alerts could not be delivered', { message_id: record.messageId, failure: describeError(error) });
      batchItemFailures.push({ itemIdentifier: record.messageId });
    }
  }
  return { batchItemFailures };
}
