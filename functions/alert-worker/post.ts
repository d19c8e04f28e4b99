// Sends to a channel that has a URL, through the outbound function.
import { channelBinding } from '../../shared/alerts/channel.ts';
import { OutboundRefused, type OutboundResponse, OutboundUnreachable } from '../../shared/outbound/request.ts';
import { sendOutbound } from '../../shared/outbound/send.ts';
import { unseal } from '../../shared/secrets/seal.ts';
import type { Channel, Content, Failure } from './delivery.ts';
import { slackMessage } from './formats/slack.ts';
import { teamsMessage } from './formats/teams.ts';
import { signatureHeaders } from './formats/webhook.ts';

const GONE = 410;

async function open(channel: Channel, part: 'url' | 'secret'): Promise<string | undefined> {
  const sealed = channel[`sealed_${part}`];
  return sealed ? unseal(sealed, channelBinding(channel.partner_id, channel.id, part)) : undefined;
}

function failureOf({ status, headers }: OutboundResponse): Failure | undefined {
  if (status >= 200 && status < 300) return undefined;
  const note = status >= 300 && status < 400 ? ', and a redirect is not followed' : '';
  const waitSeconds = Number(headers['retry-after']) || 0;
  return { error: `The receiver answered with status ${status}${note}`, isFinal: status === GONE, waitSeconds };
}

function payloadOf({ kind }: Channel, content: Content): object {
  if (kind === 'webhook') return content.event;
  return kind === 'slack' ? slackMessage(content) : teamsMessage(content);
}

export async function post(channel: Channel, id: string, content: Content): Promise<Failure | undefined> {
  const [url, secret] = [await open(channel, 'url'), await open(channel, 'secret')];
  if (!url || (channel.kind === 'webhook' && !secret))
    return { error: "The deployment's key has changed. Delete this channel and add it again" };
  const body = JSON.stringify(payloadOf(channel, content));
  const headers = { 'content-type': 'application/json', ...(secret && signatureHeaders(secret, id, body)) };
  try {
    return failureOf(await sendOutbound({ method: 'POST', url, headers, body, is_delivery: true }));
  } catch (error) {
    if (error instanceof OutboundRefused) return { error: error.message, isFinal: true };
    if (error instanceof OutboundUnreachable) return { error: error.message };
    throw error;
  }
}
