import { createHmac } from 'node:crypto';
import { SECRET_PREFIX } from '../../../shared/alerts/channel.ts';

/** The headers of Standard Webhooks. The time is that of the attempt, since receivers refuse an old one. */
export function signatureHeaders(secret: string, id: string, body: string): Record<string, string> {
  const timestamp = `${Math.floor(Date.now() / 1000)}`;
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}
