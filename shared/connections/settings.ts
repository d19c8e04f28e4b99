// What each kind of connection needs in order to sign in.
import { createPrivateKey } from 'node:crypto';
import * as z from 'zod';

const OKTA_DOMAINS = ['okta.com', 'oktapreview.com', 'okta-emea.com', 'okta-gov.com', 'okta.mil'];
const HOST_NAME = /^(?:[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z]{2,63}$/;
const MAX_KEY_FILE_LENGTH = 16_000;

/** It may become a header, so it is one line of ASCII. */
export const Secret = z
  .string()
  .trim()
  .min(1)
  .max(1_000)
  .regex(/^[ -~]*$/, 'must be one line of ASCII text');

export const TenantId = z
  .string()
  .trim()
  .toLowerCase()
  .max(253)
  .refine((id) => z.regexes.guid.test(id) || HOST_NAME.test(id), "must be the directory's id or one of its domains")
  .describe('The Directory (tenant) ID, or a domain such as `contoso.onmicrosoft.com`.');

export const ApplicationId = z
  .string()
  .trim()
  .toLowerCase()
  .max(36)
  .refine((id) => z.regexes.guid.test(id), 'must be an id of 8-4-4-4-12 hex digits')
  .describe('The Application (client) ID of your app registration.');

export const AdminEmail = z
  .email()
  .max(254)
  .toLowerCase()
  .describe('The admin in whose name the service account reads.');

export const OktaDomain = z
  .string()
  .trim()
  .toLowerCase()
  .max(253)
  // People paste the address of the admin console.
  .overwrite((domain) => domain.replace(/^https:\/\/|\/$/g, '').replace(/^([^.]+)-admin\./, '$1.'))
  .refine(
    (domain) => HOST_NAME.test(domain) && OKTA_DOMAINS.some((own) => domain.endsWith(`.${own}`)),
    `must be the organisation's address under ${OKTA_DOMAINS.join(', ')}, and not a custom domain`,
  )
  .describe('Such as `acme.okta.com`.');

function isRsaKey(pem: string): boolean {
  try {
    const { asymmetricKeyType, asymmetricKeyDetails } = createPrivateKey(pem);
    return asymmetricKeyType === 'rsa' && (asymmetricKeyDetails?.modulusLength ?? 0) >= 2_048;
  } catch {
    return false;
  }
}

// The file's token_uri is dropped with the rest, so that a key file cannot say where its signature is sent.
const KeyFile = z.object({
  client_email: z.email().max(254),
  private_key: z.string().max(MAX_KEY_FILE_LENGTH).refine(isRsaKey),
});
export type ServiceAccountKey = z.infer<typeof KeyFile>;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export const ServiceAccountKey = z
  .union([z.string().max(MAX_KEY_FILE_LENGTH), z.record(z.string(), z.unknown())])
  .transform((file, context) => {
    const key = KeyFile.safeParse(typeof file === 'string' ? parseJson(file.trim()) : file).data;
    if (key) return key;
    context.addIssue("must be a service account's JSON key file, with a client_email and an RSA private_key");
    return z.NEVER;
  })
  .describe("The service account's JSON key file, as text or as an object.");

export const MicrosoftCredentials = z.strictObject({
  kind: z.literal('microsoft'),
  tenant_id: TenantId,
  application_id: ApplicationId,
  secret: Secret,
});
export type MicrosoftCredentials = z.infer<typeof MicrosoftCredentials>;

export const GoogleCredentials = z.strictObject({
  kind: z.literal('google'),
  admin_email: AdminEmail,
  service_account_key: ServiceAccountKey,
});
export type GoogleCredentials = z.infer<typeof GoogleCredentials>;

export const OktaCredentials = z.strictObject({ kind: z.literal('okta'), domain: OktaDomain, secret: Secret });
export type OktaCredentials = z.infer<typeof OktaCredentials>;

export const Credentials = z.discriminatedUnion('kind', [MicrosoftCredentials, GoogleCredentials, OktaCredentials]);
export type Credentials = z.infer<typeof Credentials>;
export type ConnectionKind = Credentials['kind'];

export const PROVIDER_NAMES: Record<ConnectionKind, string> = {
  microsoft: 'Microsoft 365',
  google: 'Google Workspace',
  okta: 'Okta',
};
