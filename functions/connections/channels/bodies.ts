import * as z from 'zod';
import { AlertType } from '../../../shared/alerts/alert.ts';
import { CHANNEL_KINDS, DIGESTS } from '../../../shared/alerts/channel.ts';
import { email, ids, MAX_BULK_IDS, name, webUrl } from '../../../shared/http/fields.ts';

const fields = {
  url: webUrl.optional().describe('For every kind but `email`: a public HTTPS address on port 443.'),
  email: email.optional().describe('For the kind `email`.'),
  events: z
    .array(AlertType)
    .min(1)
    .max(50)
    .overwrite((list) => [...new Set(list)])
    .describe('The types of alert that it gets.'),
  client_ids: ids(0, MAX_BULK_IDS).nullish().describe('Null means all clients, future ones too, and [] none.'),
  name: name.nullish(),
  digest: z.enum(DIGESTS).nullish().describe('Null sends each alert at once.'),
};

export const NewChannel = z.strictObject({ kind: z.enum(CHANNEL_KINDS), ...fields });
export type NewChannel = z.infer<typeof NewChannel>;

export const ChannelChanges = z.strictObject(fields).partial();
export type ChannelChanges = z.infer<typeof ChannelChanges>;
