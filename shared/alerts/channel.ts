// What the API and the workers agree on about channels.
import type { Binding } from '../secrets/seal.ts';

export const CHANNEL_KINDS = ['webhook', 'slack', 'teams', 'email'] as const;
export type ChannelKind = (typeof CHANNEL_KINDS)[number];

export const DIGESTS = ['daily', 'weekly'] as const;

/** The types of the deliveries that are not one alert. */
export const TEST_TYPE = 'channel.test';
export const DIGEST_TYPE = 'alert.digest';

export const DELIVERY_KEPT_DAYS = 30;
export const SECRET_PREFIX = 'whsec_';

export const NO_SENDER = 'This deployment sends no mail. Its operator must give it the setting alertSender';

export function channelBinding(partnerId: string, channelId: string, part: 'url' | 'secret'): Binding {
  return { partnerId, purpose: `alert channel ${channelId} ${part}` };
}
