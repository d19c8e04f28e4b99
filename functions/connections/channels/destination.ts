// Checks where a channel leads, and gives the columns that hold it. No error quotes the URL.
import { type ChannelKind, channelBinding, NO_SENDER } from '../../../shared/alerts/channel.ts';
import type { Columns } from '../../../shared/db/records.ts';
import { ApiError, invalidField } from '../../../shared/errors.ts';
import { hasPublicHost, isLoopback } from '../../../shared/outbound/addresses.ts';
import { seal } from '../../../shared/secrets/seal.ts';
import type { ChannelChanges } from './bodies.ts';

/** This spares the user a channel that cannot work. The outbound function enforces the same rules, with no exception. */
function checkUrl(url: URL): void {
  if (url.username || url.password) throw invalidField('url', 'must not hold a name or a password before its host');
  if (isLoopback(url) && process.env.DELIVERS_TO_LOOPBACK) return;
  if (!hasPublicHost(url)) throw invalidField('url', 'must be a public address, not a loopback or private one');
  if (url.protocol !== 'https:') throw invalidField('url', 'must start with https://');
  if (url.port) throw invalidField('url', 'must use port 443');
}

export const destinationField = (kind: ChannelKind): 'email' | 'url' => (kind === 'email' ? 'email' : 'url');

export async function destinationColumns(
  channel: { id: string; partnerId: string; kind: ChannelKind },
  body: ChannelChanges,
): Promise<Columns> {
  const stray = channel.kind === 'email' ? 'url' : 'email';
  if (body[stray]) throw invalidField(stray, `is not a field of a channel of the kind ${channel.kind}`);
  if (body.email && !process.env.ALERT_SENDER) throw new ApiError('conflict', NO_SENDER);
  if (!body.url) return { email: body.email };
  const url = new URL(body.url);
  checkUrl(url);
  return { url_host: url.host, sealed_url: await seal(url.href, channelBinding(channel.partnerId, channel.id, 'url')) };
}
