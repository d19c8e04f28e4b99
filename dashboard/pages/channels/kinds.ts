import type { paths, Schemas } from '../../../client/index.ts';

export type Channel = Schemas['AlertChannel'];
export type Delivery = Schemas['AlertDelivery'];
export type NewChannel = paths['/v2/alert-channels']['post']['requestBody']['content']['application/json'];
export type AlertType = NewChannel['events'][number];

export const ONE_CHANNEL = '/v2/alert-channels/{channel_id}';

export const KINDS: Record<Channel['kind'], { name: string; help: string }> = {
  email: { name: 'Email', help: 'Most ticket systems open a ticket for each mail that they get.' },
  slack: { name: 'Slack', help: 'Add an incoming webhook to a Slack app, and paste its URL.' },
  teams: {
    name: 'Microsoft Teams',
    help: 'In Workflows, make a flow that posts webhook alerts to a channel, and paste its URL.',
  },
  webhook: { name: 'Webhook', help: 'Each alert is posted as signed JSON. You get the signing secret next.' },
};

export const EVENTS: Record<AlertType, string> = {
  'app.discovered': 'New app',
  'app.ai_discovered': 'New AI tool',
  'app.prohibited_used': 'Prohibited app used',
  'grant.sensitive': 'Access to mail or files',
  'leaver.active': 'Leaver still active',
  'license.renewal_near': 'Renewal is near',
  'collection.stopped': 'Collection stopped',
  'connection.failed': 'Connection failed',
};

export const TIMINGS = { '': 'At once', daily: 'Daily digest', weekly: 'Weekly digest' };

export const nameOf = ({ name, email, url_host }: Channel): string => name ?? email ?? url_host ?? '';

const TYPE_NAMES: Record<string, string> = { ...EVENTS, 'channel.test': 'Test', 'alert.digest': 'Digest' };

export const typeName = (type: string): string => TYPE_NAMES[type] ?? type;
