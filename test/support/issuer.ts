// An OIDC issuer on loopback, with discovery, a JWKS, and a code flow that signs one person in unasked.
import { generateKeyPairSync, hash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { SignJWT } from 'jose';
import { afterAll, beforeAll } from 'vitest';
import { caller } from './api.ts';

export function newSigningKey(alg: 'RS256' | 'ES256' = 'RS256') {
  const pair =
    alg === 'RS256'
      ? generateKeyPairSync('rsa', { modulusLength: 2048 })
      : generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return { ...pair, alg, kid: randomUUID() };
}

export async function startIssuer() {
  const issuer = {
    url: '',
    audience: 'sightline',
    /** The published keys. The first one signs. */
    keys: [newSigningKey()],
    /** While true, it drops every connection. */
    isDown: false,
    /** The paths that it was asked for. */
    requests: [],
    environment: () => ({ OIDC_ISSUER: issuer.url, OIDC_AUDIENCE: issuer.audience, OIDC_JWKS_URL: '' }),
    /** A valid token, but for the given claims. An undefined claim is left out. */
    sign(claims = {}, { alg, kid, privateKey } = issuer.keys[0]) {
      const exp = Math.floor(Date.now() / 1000) + 3600;
      const payload = { iss: issuer.url, aud: issuer.audience, sub: randomUUID(), exp, ...claims };
      return new SignJWT(payload).setProtectedHeader({ alg, kid }).sign(privateKey);
    },
    stop: () => server[Symbol.asyncDispose](),
  };

  const subject = randomUUID();
  const grants = new Map();

  function authorize({ searchParams: asked }: URL) {
    const code = randomUUID();
    grants.set(code, asked);
    return `${asked.get('redirect_uri')}?${new URLSearchParams({ code, state: asked.get('state') })}`;
  }

  async function redeem(form: URLSearchParams) {
    const asked = grants.get(form.get('code'));
    grants.delete(form.get('code'));
    if (asked?.get('code_challenge') !== hash('sha256', `${form.get('code_verifier')}`, 'base64url')) return undefined;
    const id_token = await issuer.sign({
      sub: subject,
      iat: Math.floor(Date.now() / 1000),
      nonce: asked.get('nonce') ?? undefined,
    });
    return { id_token, access_token: 'opaque', token_type: 'Bearer', expires_in: 3600 };
  }

  const server = createServer(async (request, response) => {
    issuer.requests.push(request.url);
    if (issuer.isDown) return request.socket.destroy();
    const url = new URL(request.url, issuer.url);
    if (url.pathname === '/authorize') return response.writeHead(302, { location: authorize(url) }).end();
    response.setHeader('access-control-allow-origin', '*');
    const keys = issuer.keys.map(({ alg, kid, publicKey }) => ({ ...publicKey.export({ format: 'jwk' }), alg, kid }));
    const document = {
      '/.well-known/openid-configuration': {
        issuer: issuer.url,
        jwks_uri: `${issuer.url}/keys`,
        authorization_endpoint: `${issuer.url}/authorize`,
        token_endpoint: `${issuer.url}/token`,
      },
      '/token': request.method === 'POST' && (await redeem(new URLSearchParams(await text(request)))),
      '/keys': { keys },
    }[request.url];
    response.writeHead(document ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(document));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  issuer.url = `http://127.0.0.1:${server.address().port}`;
  return issuer;
}

/** Makes the test file's handlers trust an issuer of its own. */
export function useIssuer() {
  let issuer: Awaited<ReturnType<typeof startIssuer>>;
  beforeAll(async () => {
    issuer = await startIssuer();
    Object.assign(process.env, issuer.environment());
  });
  afterAll(() => issuer.stop());

  /** Someone with a valid JWT, who is nobody's partner user yet. */
  const signIn = async (claims = {}) => caller(await issuer.sign(claims));

  /** A partner user who has accepted their invitation, as a caller. */
  async function newStaff(admin, role: string, fields = {}) {
    const details = { email: `${randomUUID()}@example.com`, display_name: `The ${role}`, role, ...fields };
    const { id, email, invitation_code } = await admin.post('/partner-users', details);
    const person = await signIn();
    await person.post('/invitations/accept', { code: invitation_code });
    return { ...person, id, email };
  }

  return { signIn, newStaff };
}
