// Sends to a channel of the kind email, through SES. The mail is plain text, so a name can hold no markup.
import { NO_SENDER } from '../../shared/alerts/channel.ts';
import { callAws } from '../../shared/aws-call.ts';
import { DELIVERY_TIMEOUT_SECONDS } from '../../shared/outbound/answer.ts';
import type { Channel, Content, Failure } from './delivery.ts';

/** The SDK's own variables, in its order. */
function sesEndpoint(): string {
  const { AWS_ENDPOINT_URL_SESV2, AWS_ENDPOINT_URL, AWS_REGION } = process.env;
  return AWS_ENDPOINT_URL_SESV2 || AWS_ENDPOINT_URL || `https://email.${AWS_REGION}.amazonaws.com`;
}

export async function sendMail(channel: Channel, id: string, content: Content): Promise<Failure | undefined> {
  const sender = process.env.ALERT_SENDER;
  if (!sender) return { error: NO_SENDER };
  const { subject, title, lines, link } = content;
  const text = [title, lines.join('\n'), link].filter(Boolean).join('\n\n');
  const Simple = {
    // In a header, `=?` would start an encoded word, which can spell anything.
    Subject: { Data: subject.replaceAll('=?', '= ?'), Charset: 'UTF-8' },
    Body: { Text: { Data: `${text}\n`, Charset: 'UTF-8' } },
    Headers: [
      { Name: 'X-Sightline-Delivery', Value: id },
      { Name: 'X-Sightline-Type', Value: content.event.type },
    ],
  };
  const response = await callAws({
    service: 'ses',
    url: new URL(`${sesEndpoint()}/v2/email/outbound-emails`),
    headers: { 'Content-Type': 'application/json' },
    input: { FromEmailAddress: sender, Destination: { ToAddresses: [channel.email] }, Content: { Simple } },
    signal: AbortSignal.timeout(DELIVERY_TIMEOUT_SECONDS * 1000),
  });
  await response.arrayBuffer();
  if (response.ok) return undefined;
  // Only the name, since the message can hold the deployment's account and role.
  const reason = response.headers.get('x-amzn-errortype')?.match(/^\w{1,100}/)?.[0] ?? `status ${response.status}`;
  return { error: `Amazon SES did not take the mail (${reason})` };
}
