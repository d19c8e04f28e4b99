// The queue of the alert worker. A message only says where to look, so one that comes twice does no harm.
import { callAws } from '../aws-call.ts';
import { setting } from '../environment.ts';

export interface AlertMessage {
  partner_id: string;
  /** With one, its due deliveries are sent. Without, the partner's new alerts become deliveries. */
  channel_id?: string;
  not_before?: string;
}

export const ALERT_WORKER_TIMEOUT_SECONDS = 60;
const MAX_DELAY_SECONDS = 900;

export const secondsUntilDue = ({ not_before }: AlertMessage): number =>
  not_before ? Math.max(0, Math.ceil((Date.parse(not_before) - Date.now()) / 1000)) : 0;

export async function queueAlertMessage(message: AlertMessage, timeoutMs = 4_000): Promise<void> {
  const QueueUrl = setting('ALERTS_QUEUE_URL');
  const DelaySeconds = Math.min(secondsUntilDue(message), MAX_DELAY_SECONDS);
  const signal = AbortSignal.timeout(timeoutMs);
  async function send(): Promise<void> {
    const response = await callAws({
      service: 'sqs',
      url: new URL('/', QueueUrl),
      headers: { 'Content-Type': 'application/x-amz-json-1.0', 'X-Amz-Target': 'AmazonSQS.SendMessage' },
      input: { QueueUrl, MessageBody: JSON.stringify(message), DelaySeconds },
      signal,
    });
    await response.arrayBuffer();
    if (!response.ok) throw Object.assign(new Error('The queue refused a message'), { code: response.status });
  }
  // Twice, since a kept socket dies while a Lambda is frozen.
  await send().catch(send);
}
