// As much of Okta's API as a sync calls. The demo's connection reads from it, and so do the tests.
import type { Application, AppUser, LogEvent, User } from '@okta/okta-sdk-nodejs';

export interface OktaOrganisation {
  secret: string;
  users: User[];
  apps: (Application & { name: string; users: AppUser[] })[];
  /** In the order in which Okta stored them, which late events make differ from that of their times. */
  events: LogEvent[];
  maxPageSize?: number;
}

export interface OktaAnswer {
  status: number;
  headers?: Record<string, string>;
  body: unknown;
}

export function oktaError(status: number, errorCode: string): OktaAnswer {
  return { status, body: { errorCode, errorSummary: 'The mock refuses this.', errorCauses: [] } };
}

export function oktaUser(id: string, login: string, fields?: User): User {
  return { id, status: 'ACTIVE', ...fields, profile: { login, email: login, ...fields?.profile } };
}

export function oktaApp(label: string, users: User[], name = 'oidc_client'): OktaOrganisation['apps'][number] {
  const assigned = users.map(({ id }): AppUser => ({ id, scope: 'USER', status: 'ACTIVE' }));
  const id = `0oa${label.replace(/\W/g, '')}`;
  return { id, name, label, status: 'ACTIVE', signOnMode: 'OPENID_CONNECT', users: assigned };
}

export function oktaSignIn({ id, profile }: User, label: string, time: number, fields?: LogEvent): LogEvent {
  return {
    uuid: crypto.randomUUID(),
    published: new Date(time),
    eventType: 'user.authentication.sso',
    outcome: { result: 'SUCCESS' },
    actor: { id, type: 'User', alternateId: profile?.login },
    target: [{ type: 'AppInstance', alternateId: label, displayName: 'OpenID Connect Client' }],
    ...fields,
  };
}

/** A log's `next` link never ends. */
function pageOf(all: object[], url: URL, maxSize: number, isLog = false): OktaAnswer {
  const start = Number(url.searchParams.get('after'));
  const body = all.slice(start, start + Math.min(Number(url.searchParams.get('limit') ?? 20), maxSize));
  const next = new URL(url);
  next.searchParams.set('after', `${start + body.length}`);
  const hasNext = isLog || start + body.length < all.length;
  return { status: 200, headers: { link: `<${url}>; rel="self"${hasNext ? `, <${next}>; rel="next"` : ''}` }, body };
}

export function answerAsOkta(organisation: OktaOrganisation, url: URL, authorization?: string): OktaAnswer {
  const { secret, users, apps, events, maxPageSize = 1_000 } = organisation;
  if (authorization !== `SSWS ${secret}`) return oktaError(401, 'E0000011');
  const wanted = /^\w+ eq "(.+)"$/.exec(url.searchParams.get('filter') ?? '')?.[1];
  const path = url.pathname.replace('/api/v1', '');
  if (path === '/users') {
    const listed = users.filter(({ status }) => (wanted ? status === wanted : status !== 'DEPROVISIONED'));
    return pageOf(listed, url, maxPageSize);
  }
  if (path === '/logs') {
    const since = new Date(url.searchParams.get('since') ?? 0);
    const listed = events.filter(({ published = since, eventType }) => published >= since && eventType === wanted);
    return pageOf(listed, url, maxPageSize, true);
  }
  const withoutUsers = apps.map((app) => ({ ...app, users: undefined }));
  const rows = path === '/apps' ? withoutUsers : apps.find(({ id }) => path === `/apps/${id}/users`)?.users;
  return rows ? pageOf(rows, url, maxPageSize) : oktaError(404, 'E0000007');
}
