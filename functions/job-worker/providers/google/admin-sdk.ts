// Signs in to Google as a service account that acts for an admin, and turns refusals into words that name the remedy.
import { createPrivateKey } from 'node:crypto';
import { SignJWT } from 'jose/jwt/sign';
import * as z from 'zod';
import type { GoogleCredentials } from '../../../../shared/connections/settings.ts';
import type { OutboundResponse, Send } from '../../../../shared/outbound/request.ts';
import { CredentialsRefused, PartUnavailable } from '../../sync/provider.ts';
import { bodyIf, bodyOf, Rejected } from '../http/answers.ts';
import { type Page, pagesFrom, withQuery } from '../http/pages.ts';
import { withTokens } from '../http/tokens.ts';

const PROVIDER = 'Google';
const HOST = 'admin.googleapis.com';
const TOKEN_URL = 'https://oauth2.googleapis.com/token';
const SCOPES = [
  'https://www.googleapis.com/auth/admin.directory.user.readonly',
  'https://www.googleapis.com/auth/admin.reports.audit.readonly',
];
const RATE_LIMITS = ['userRateLimitExceeded', 'rateLimitExceeded', 'quotaExceeded'];

const SignInRefusal = z.object({ error: z.string(), error_description: z.string().catch('') });
const ApiError = z.object({ error: z.object({ errors: z.array(z.object({ reason: z.string() })) }) });

export interface Listing<Row> {
  /** Under `/admin`. */
  path: string;
  query: Record<string, string | undefined>;
  /** The field that holds the rows. An empty page has none. */
  field: 'users' | 'items';
  row: z.ZodType<Row>;
}

export type AdminSdk = <Row>(listing: Listing<Row>, until: number) => AsyncGenerator<Page<Row>>;

function explainRefusal(response: OutboundResponse): Error {
  const { error, error_description = '' } = bodyIf(response, SignInRefusal) ?? {};
  if (error === 'unauthorized_client' || error === 'access_denied') {
    return new CredentialsRefused(
      `The service account lacks domain-wide delegation. In the client's Admin console, authorise its numeric client ID for ${SCOPES.join(' and ')}. That can take 24 hours to work.`,
    );
  }
  return new CredentialsRefused(
    /email|user id/i.test(error_description)
      ? "Google knows no user with the admin's address. Enter the address of one of the client's admins."
      : "Google refused the service account's key, which may be deleted or disabled. Make a new key, and enter it in this connection.",
  );
}

function reasonOf(response: OutboundResponse): string | undefined {
  return bodyIf(response, ApiError)?.error.errors[0]?.reason;
}

function isThrottled(response: OutboundResponse): boolean {
  return response.status === 403 && RATE_LIMITS.includes(reasonOf(response) ?? '');
}

function explainError(response: OutboundResponse, field: Listing<unknown>['field']): Error {
  const reason = reasonOf(response);
  if (reason === 'accessNotConfigured') {
    return new PartUnavailable("The Admin SDK API is off. Enable it in the service account's Google Cloud project.");
  }
  // The Reports API answers 401 to an admin who lacks its privilege.
  if (response.status !== 403 && response.status !== 401) return new Rejected(PROVIDER, response.status, reason);
  const privilege = field === 'users' ? 'Users > Read' : 'Reports';
  return new PartUnavailable(`The admin lacks a permission. Give them an admin role with the privilege ${privilege}.`);
}

export function connectToAdminSdk({ admin_email, service_account_key }: GoogleCredentials, send: Send): AdminSdk {
  const authorisedGet = withTokens({
    url: TOKEN_URL,
    apiHost: HOST,
    form: async () => ({
      grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
      assertion: await new SignJWT({ scope: SCOPES.join(' ') })
        .setProtectedHeader({ alg: 'RS256', typ: 'JWT' })
        .setIssuer(service_account_key.client_email)
        .setSubject(admin_email)
        .setAudience(TOKEN_URL)
        .setIssuedAt()
        .setExpirationTime('30m')
        .sign(createPrivateKey(service_account_key.private_key)),
    }),
    explainRefusal,
  });

  return ({ path, query, field, row }, until) => {
    const urlOf = (pageToken?: string): string => withQuery(`https://${HOST}/admin${path}`, { ...query, pageToken });
    const rows = z.array(row).optional();
    const shape = z.object({ users: rows, items: rows, nextPageToken: z.string().nullish() });
    return pagesFrom(PROVIDER, urlOf(), async (url) => {
      const response = await authorisedGet({ provider: PROVIDER, send, until, isThrottled }, url);
      if (response.status !== 200) throw explainError(response, field);
      const page = bodyOf(PROVIDER, response, shape);
      return { rows: page[field] ?? [], next: page.nextPageToken ? urlOf(page.nextPageToken) : undefined };
    });
  };
}
