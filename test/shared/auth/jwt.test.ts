import { UnsecuredJWT } from 'jose';
import { afterAll, afterEach, beforeEach, expect, it, vi } from 'vitest';
import { caller, expectError, send } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newSigningKey, startIssuer } from '../../support/issuer.ts';
import { newPartner } from '../../support/tenants.ts';

useDatabase();
let issuer: Awaited<ReturnType<typeof startIssuer>>;
const issuers = [];
const sub = 'subject';
const now = () => Math.floor(Date.now() / 1000);
const me = async (token) => send('GET', '/me', { token: await token });
const wait = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);

async function trustNewIssuer() {
  issuer = await startIssuer();
  issuers.push(issuer);
  Object.assign(process.env, issuer.environment());
}

beforeEach(async () => {
  await trustNewIssuer();
  const { partner } = await newPartner();
  await caller(await issuer.sign({ sub })).post('/invitations/accept', { code: partner.admin_invitation_code });
});
afterEach(() => vi.useRealTimers());
// Keys are cached by the issuer's address, so each keeps its port to the end.
afterAll(() => Promise.all(issuers.map(({ stop }) => stop())));

it('accepts a valid token, and fetches the keys once', async () => {
  for (const claims of [{}, { aud: ['other', 'sightline'] }]) {
    expect((await me(issuer.sign({ sub, ...claims }))).body).toMatchObject({ display_name: 'Admin', role: 'admin' });
  }
  expect(issuer.requests).toEqual(['/.well-known/openid-configuration', '/keys']);
});

it("reads the audience of Cognito's access tokens from client_id", async () => {
  const access = { sub, aud: undefined, token_use: 'access' };
  expect((await me(issuer.sign({ ...access, client_id: 'sightline' }))).status).toBe(200);
  expectError(await me(issuer.sign({ ...access, client_id: 'other' })), 401, 'unauthenticated', /audience/);
});

it('refuses a token with a wrong or missing claim, and says which', async () => {
  for (const [claims, message] of [
    [{ exp: now() - 60 }, /expired/],
    [{ exp: undefined }, /exp claim/],
    [{ nbf: now() + 600 }, /nbf claim/],
    [{ iss: `${issuer.url}/other` }, /iss claim/],
    [{ aud: 'other' }, /audience/],
    [{ aud: undefined, client_id: 'sightline' }, /audience/],
    [{ sub: undefined }, /sub claim/],
    [{ sub: 'a\0b' }, /sub claim/],
    [{ sub: 'a\ud800' }, /sub claim/],
  ]) {
    expectError(await me(issuer.sign({ sub, ...claims })), 401, 'unauthenticated', message);
  }
});

it('refuses a token that is unsigned, altered, or signed with another key or with the public key as a secret', async () => {
  const [{ kid, publicKey }] = issuer.keys;
  const [header, payload] = (await issuer.sign({ sub })).split('.');
  const stranger = newSigningKey();
  const publicPem = Buffer.from(publicKey.export({ type: 'spki', format: 'pem' }));
  for (const token of [
    new UnsecuredJWT({ sub, iss: issuer.url, aud: issuer.audience, exp: now() + 60 }).encode(),
    `${header}.${payload}.`,
    `${header}.${payload}.${(await issuer.sign()).split('.')[2]}`,
    issuer.sign({ sub }, stranger),
    issuer.sign({ sub }, { ...stranger, kid }),
    issuer.sign({ sub }, { alg: 'HS256', kid, privateKey: publicPem }),
    'not.a.token',
  ]) {
    expectError(await me(token), 401, 'unauthenticated', /not signed by/);
  }
});

it('follows a rotation: the new key works, and the withdrawn one stops', async () => {
  const old = await issuer.sign({ sub });
  issuer.keys.unshift(newSigningKey('ES256'));
  wait(2);
  expect((await me(issuer.sign({ sub }))).status).toBe(200);
  expect((await me(old)).status).toBe(200);

  issuer.keys.pop();
  wait(601);
  expectError(await me(old), 401, 'unauthenticated');
  expect((await me(issuer.sign({ sub }))).status).toBe(200);
});

it('does not ask the issuer again for every unknown key', async () => {
  wait(2);
  issuer.requests.length = 0;
  for (let n = 0; n < 5; n++)
    expectError(await me(issuer.sign({ sub }, newSigningKey('ES256'))), 401, 'unauthenticated');
  expect(issuer.requests).toEqual(['/keys']);
});

it('outlasts a short outage on cached keys, answers 503 in a long one, and recovers', async () => {
  const token = await issuer.sign({ sub });
  issuer.isDown = true;
  expect((await me(token)).status).toBe(200);
  wait(601);
  const response = await me(token);
  expectError(response, 503, 'unavailable', /sign-in service/);
  expect(response.headers['retry-after']).toMatch(/^\d+$/);
  issuer.isDown = false;
  expect((await me(token)).status).toBe(200);
});

it("answers 503 when discovery fails, and does not take another issuer's subject for the same person", async () => {
  await trustNewIssuer();
  issuer.isDown = true;
  expectError(await me(issuer.sign({ sub })), 503, 'unavailable');
  issuer.isDown = false;
  expectError(await me(issuer.sign({ sub })), 401, 'unauthenticated', /Accept an invitation/);
});

it('refuses every JWT where no issuer is set', async () => {
  process.env.OIDC_ISSUER = '';
  expectError(await me(issuer.sign({ sub })), 401, 'unauthenticated', /no OIDC issuer/);
});
