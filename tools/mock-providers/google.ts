// One Google Workspace account, with its token service and the Admin SDK.
/// <reference types="@maxim_mazurok/gapi.client.admin-directory_v1" />
/// <reference types="@maxim_mazurok/gapi.client.admin-reports_v1" />
import { generateKeyPairSync, verify } from 'node:crypto';
import { decodeJwt } from 'jose';
import { type MockAnswer, MockTokens, pageOf, type Responder } from './server.ts';

type User = gapi.client.admin.User;
type Activity = gapi.client.admin.Activity;

const TOKEN_URL = 'https://oauth2.googleapis.com/token';
const SCOPES = ['directory.user.readonly', 'reports.audit.readonly'].map(
  (name) => `https://www.googleapis.com/auth/admin.${name}`,
);
const KEYS = generateKeyPairSync('rsa', { modulusLength: 2_048 });

export function googleError(status: number, reason: string): MockAnswer {
  return { status, body: { error: { code: status, message: 'The mock refuses this.', errors: [{ reason }] } } };
}

export function googleUser(primaryEmail: string, fields?: User): User {
  const name = { fullName: primaryEmail.split('@')[0] };
  return { id: crypto.randomUUID(), primaryEmail, name, suspended: false, archived: false, ...fields };
}

/** `login_success` and `login_failure` are SAML's events, and the rest are those of tokens. */
export function googleEvent(user: User, name: string, app: string, time: number, scopes: string[] = []): Activity {
  const isSaml = name.startsWith('login_');
  const ofToken = [
    { name: 'client_id', value: `${app.toLowerCase()}.apps.googleusercontent.com` },
    { name: 'app_name', value: app },
    { name: 'scope', multiValue: scopes },
  ];
  return {
    id: { time: new Date(time).toISOString(), uniqueQualifier: `-${time}`, applicationName: isSaml ? 'saml' : 'token' },
    actor: { email: user.primaryEmail, profileId: user.id },
    events: [{ name, parameters: isSaml ? [{ name: 'application_name', value: app }] : ofToken }],
  };
}

export class MockGoogle {
  readonly settings = {
    kind: 'google',
    admin_email: 'admin@example.com',
    service_account_key: {
      client_email: 'sightline@mock.iam.gserviceaccount.com',
      private_key: KEYS.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    },
  };
  readonly tokens = new MockTokens();
  delegatedScopes = [...SCOPES];
  maxPageSize = 1_000;
  users: User[] = [];
  activities: Activity[] = [];

  readonly respond: Responder = (request) => {
    const { url } = request;
    if (url.href === TOKEN_URL) return this.#token(new URLSearchParams(request.body));
    if (url.hostname !== 'admin.googleapis.com') return undefined;
    if (!this.tokens.admits(request)) return googleError(401, 'authError');
    if (url.pathname === '/admin/directory/v1/users') {
      const isValid = url.searchParams.has('customer') && Number(url.searchParams.get('maxResults')) <= 500;
      return isValid ? this.#list('users', this.users, url) : googleError(400, 'badRequest');
    }
    const [, application] =
      /^\/admin\/reports\/v1\/activity\/users\/all\/applications\/(\w+)$/.exec(url.pathname) ?? [];
    return application ? this.#list('items', this.#activities(application, url.searchParams), url) : undefined;
  };

  #token(form: URLSearchParams): MockAnswer {
    const assertion = form.get('assertion') ?? '';
    const [header, payload, signature = ''] = assertion.split('.');
    const { iss, sub, aud, scope, exp = 0 } = decodeJwt(assertion);
    const refuse = (status: number, error: string, error_description: string): MockAnswer => ({
      status,
      body: { error, error_description },
    });
    const isSound =
      form.get('grant_type') === 'urn:ietf:params:oauth:grant-type:jwt-bearer' &&
      verify('sha256', Buffer.from(`${header}.${payload}`), KEYS.publicKey, Buffer.from(signature, 'base64url')) &&
      iss === this.settings.service_account_key.client_email &&
      aud === TOKEN_URL &&
      exp * 1_000 > Date.now();
    if (!isSound) return refuse(400, 'invalid_grant', 'Invalid JWT Signature.');
    if (sub !== this.settings.admin_email) return refuse(400, 'invalid_grant', 'Invalid email or User ID');
    const isDelegated = `${scope}`.split(' ').every((each) => this.delegatedScopes.includes(each));
    return isDelegated ? this.tokens.issue() : refuse(401, 'unauthorized_client', 'Client is unauthorized.');
  }

  #activities(application: string, query: URLSearchParams): Activity[] {
    const timeOf = ({ id }: Activity): string => id?.time ?? '';
    const [start, end, eventName] = [query.get('startTime') ?? '', query.get('endTime') ?? '9', query.get('eventName')];
    return this.activities
      .filter((each) => each.id?.applicationName === application && start <= timeOf(each) && timeOf(each) <= end)
      .filter(({ events }) => !eventName || events?.some(({ name }) => name === eventName))
      .sort((a, b) => timeOf(b).localeCompare(timeOf(a)));
  }

  #list(name: string, all: object[], url: URL): MockAnswer {
    const size = Math.min(Number(url.searchParams.get('maxResults') ?? 100), this.maxPageSize);
    const { rows, next } = pageOf(all, url, 'pageToken', size);
    const nextPageToken = next?.searchParams.get('pageToken');
    return { status: 200, body: { ...(rows.length > 0 && { [name]: rows }), nextPageToken } };
  }
}
