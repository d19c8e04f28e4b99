import * as z from 'zod';
import {
  AdminEmail,
  ApplicationId,
  GoogleCredentials,
  MicrosoftCredentials,
  OktaCredentials,
  OktaDomain,
  Secret,
  ServiceAccountKey,
  TenantId,
} from '../../shared/connections/settings.ts';

const reusable = Secret.optional().describe('Leave it out to use the one that you stored for this `application_id`.');

export const NewConnection = z.discriminatedUnion(
  'kind',
  [MicrosoftCredentials.extend({ secret: reusable }), GoogleCredentials, OktaCredentials],
  { error: ({ code }) => (code === 'invalid_union' ? 'must be one of microsoft, google, okta' : undefined) },
);
export type NewConnection = z.infer<typeof NewConnection>;

export const ConnectionChanges = z
  .strictObject({
    is_paused: z.boolean().describe('A paused connection syncs only when asked to.'),
    tenant_id: TenantId,
    application_id: ApplicationId,
    admin_email: AdminEmail,
    domain: OktaDomain,
    secret: Secret,
    service_account_key: ServiceAccountKey,
    for_all_clients: z
      .boolean()
      .describe('Also gives the `secret` to every other connection of yours that has the same `application_id`.'),
  })
  .partial();
export type ConnectionChanges = z.infer<typeof ConnectionChanges>;
