// The least of Okta that a sync needs: one person, who has signed in to Slack and is assigned to it.
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { serveOnLoopback } from '../../../local/loopback-server.ts';

export const TOKEN = 'the-okta-token';
export const OKTA = { kind: 'okta', domain: 'acme.okta.com', secret: TOKEN };

const signIn = (app: string) => ({
  uuid: crypto.randomUUID(),
  published: new Date().toISOString(),
  eventType: 'user.authentication.sso',
  outcome: { result: 'SUCCESS' },
  actor: { id: 'u1', type: 'User', alternateId: 'ann@example.com' },
  target: [{ type: 'AppInstance', alternateId: app, displayName: app }],
});

const LISTS = {
  '/users': () => [{ id: 'u1', status: 'ACTIVE', profile: { login: 'ann@example.com' } }],
  '/logs': () => [signIn('Slack'), signIn('Ledgerly Seven')],
  '/apps': () => [{ id: 'a1', name: 'slack', label: 'Slack', status: 'ACTIVE' }],
  '/apps/a1/users': () => [{ id: 'u1', status: 'ACTIVE' }],
};

/** `before` runs ahead of each answer, given its path, and may give a status to answer with. */
export function useOkta(aws?) {
  const okta = { url: '', token: TOKEN, requests: [], before: (_path): unknown => undefined };
  let server: Awaited<ReturnType<typeof serveOnLoopback>>;
  beforeAll(async () => {
    server = await serveOnLoopback(async (request, response) => {
      const url = new URL(`https:/${request.url}`);
      const path = url.pathname.replace('/api/v1', '');
      okta.requests.push(`${path}${url.search}`);
      const status = request.headers.authorization === `SSWS ${okta.token}` ? await okta.before(path) : 401;
      if (typeof status === 'number') return response.writeHead(status).end('{}');
      if (path === '/logs') response.setHeader('link', `<${url.origin}${url.pathname}?after=1>; rel="next"`);
      response.end(JSON.stringify(/after=|DEPROVISIONED/.test(url.search) ? [] : LISTS[path]()));
    });
    okta.url = server.url;
    aws?.divertProviders(server.url);
  });
  beforeEach(() => void Object.assign(okta, { token: TOKEN, requests: [], before: () => {} }));
  afterAll(() => server.stop());
  return okta;
}
