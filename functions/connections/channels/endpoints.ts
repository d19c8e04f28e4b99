import * as z from 'zod';
import { DELIVERY_KEPT_DAYS } from '../../../shared/alerts/channel.ts';
import { allow } from '../../../shared/auth/caller.ts';
import { requireRecords } from '../../../shared/db/records.ts';
import { tables } from '../../../shared/db/tables.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../../shared/http/paging.ts';
import { accepted, created, noContent, ok } from '../../../shared/http/responses.ts';
import { ChannelChanges, NewChannel } from './bodies.ts';
import {
  AlertChannel,
  AlertDelivery,
  findChannel,
  findDelivery,
  selectChannels,
  selectDeliveries,
} from './resource.ts';
import { addChannel, changeChannel, MAX_CHANNELS, MAX_TESTS_AN_HOUR, queueTest, removeChannel } from './service.ts';

const sorts = { name: byName('coalesce(name, email, url_host)'), created_at: byTime('created_at') };
const deliverySorts = { created_at: byTime('created_at') };

const listAlertChannels = endpoint({
  name: 'listAlertChannels',
  method: 'GET',
  path: '/v2/alert-channels',
  allow: allow.admins,
  summary: 'List alert channels',
  description: 'Where your alerts are sent. No answer ever holds a URL.',
  query: pageFields(sorts),
  response: ok(pageOf(AlertChannel)),
  handle: (request) => selectPage<AlertChannel>(request, sorts, selectChannels),
});

const createAlertChannel = endpoint({
  name: 'createAlertChannel',
  method: 'POST',
  path: '/v2/alert-channels',
  allow: allow.admins,
  summary: 'Add an alert channel',
  description: `It gets the alerts raised from now on. Over ${MAX_CHANNELS} channels, or mail where the deployment has no sender, is a 409.`,
  body: NewChannel,
  response: created(
    z.object({
      ...AlertChannel.shape,
      secret: z
        .string()
        .optional()
        .describe("A webhook's key, for checking its Standard Webhooks signature. Shown once."),
    }),
  ),
  async handle({ db, caller, body }) {
    const { id, secret } = await addChannel(db, caller.partnerId, body);
    return { ...(await findChannel(db, id)), secret };
  },
});

const getAlertChannel = endpoint({
  name: 'getAlertChannel',
  method: 'GET',
  path: '/v2/alert-channels/{channel_id}',
  allow: allow.admins,
  summary: 'Get an alert channel',
  description: '`last_error` says whether it works.',
  response: ok(AlertChannel),
  handle: ({ db, params }) => findChannel(db, params.channel_id),
});

const updateAlertChannel = endpoint({
  name: 'updateAlertChannel',
  method: 'PATCH',
  path: '/v2/alert-channels/{channel_id}',
  allow: allow.admins,
  summary: 'Change an alert channel',
  description: 'Its kind and its secret stay. With a new `url` or `email`, what is pending is tried there at once.',
  body: ChannelChanges,
  response: ok(AlertChannel),
  async handle({ db, caller, params, body }) {
    await changeChannel(db, caller.partnerId, params.channel_id, body);
    return findChannel(db, params.channel_id);
  },
});

const deleteAlertChannel = endpoint({
  name: 'deleteAlertChannel',
  method: 'DELETE',
  path: '/v2/alert-channels/{channel_id}',
  allow: allow.admins,
  summary: 'Delete an alert channel',
  description: 'Wipes its address, its secret and its log. What is pending is not sent.',
  response: noContent,
  handle: ({ db, params }) => removeChannel(db, params.channel_id),
});

const testAlertChannel = endpoint({
  name: 'testAlertChannel',
  method: 'POST',
  path: '/v2/alert-channels/{channel_id}/test',
  allow: allow.admins,
  summary: 'Send a test message',
  description:
    'Gives the delivery. Read it again until `attempts` is above 0 to learn how it went. ' +
    `Over ${MAX_TESTS_AN_HOUR} tests of a channel in an hour is a 409.`,
  response: accepted(AlertDelivery),
  handle: async ({ db, caller, params: { channel_id } }) =>
    findDelivery(db, channel_id, await queueTest(db, caller.partnerId, channel_id)),
});

const listAlertDeliveries = endpoint({
  name: 'listAlertDeliveries',
  method: 'GET',
  path: '/v2/alert-channels/{channel_id}/deliveries',
  allow: allow.admins,
  summary: "List a channel's deliveries",
  description: `Those of the last ${DELIVERY_KEPT_DAYS} days, newest first.`,
  query: pageFields(deliverySorts),
  response: ok(pageOf(AlertDelivery)),
  async handle(request) {
    await requireRecords(request.db, tables.alertChannels, [request.params.channel_id]);
    return selectPage<AlertDelivery>(request, deliverySorts, selectDeliveries(request.params.channel_id));
  },
});

const getAlertDelivery = endpoint({
  name: 'getAlertDelivery',
  method: 'GET',
  path: '/v2/alert-channels/{channel_id}/deliveries/{delivery_id}',
  allow: allow.admins,
  summary: 'Get a delivery',
  description: 'Its status, its attempts and its last error.',
  response: ok(AlertDelivery),
  handle: ({ db, params }) => findDelivery(db, params.channel_id, params.delivery_id),
});

export const channelEndpoints = [
  listAlertChannels,
  createAlertChannel,
  getAlertChannel,
  updateAlertChannel,
  deleteAlertChannel,
  testAlertChannel,
  listAlertDeliveries,
  getAlertDelivery,
];
