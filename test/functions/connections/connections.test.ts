import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { seal, unseal } from '../../../shared/secrets/seal.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newClient, newTenant } from '../../support/tenants.ts';
import { storedRows } from '../../sweep/tenant.ts';
import { OKTA } from './okta.ts';

const database = useDatabase();
const pemOf = (type, options) => generateKeyPairSync(type, options).privateKey.export({ type: 'pkcs8', format: 'pem' });
const KEY_FILE = {
  client_email: 'reader@project.iam.gserviceaccount.com',
  client_id: '1234567890',
  private_key: pemOf('rsa', { modulusLength: 2048 }),
  token_uri: 'https://elsewhere.test/token',
};
const GOOGLE = { kind: 'google', admin_email: 'admin@example.com', service_account_key: KEY_FILE };
const application_id = randomUUID();
const microsoft = (fields = {}) => ({ kind: 'microsoft', tenant_id: randomUUID(), application_id, ...fields });

const sealedOf = async ({ id }) =>
  (await database.asOwner('SELECT sealed_secret FROM connections WHERE id = $1', [id]))[0].sealed_secret;
const secretOf = async (connection, partner) =>
  unseal(await sealedOf(connection), { partnerId: partner.id, purpose: `microsoft ${application_id}` });

it('keeps the settings of each kind, and neither shows nor stores a secret readably', async () => {
  const { admin, C } = await newTenant();
  const bodies = [
    { ...GOOGLE, service_account_key: JSON.stringify(KEY_FILE) },
    microsoft({ tenant_id: 'Bakery.onmicrosoft.com', secret: 'the-microsoft-secret' }),
    { ...OKTA, domain: 'https://Acme-admin.okta.com/', tenant_id: 'reserved', id: 'reserved' },
  ];
  const made = [];
  for (const body of bodies) made.push(await admin.post(`${C}/connections`, body));
  expect(await admin.all(`${C}/connections`)).toEqual(made);
  expect(made).toMatchObject([
    { admin_email: 'admin@example.com', service_account_email: KEY_FILE.client_email },
    { tenant_id: 'bakery.onmicrosoft.com', application_id },
    { domain: 'acme.okta.com', tenant_id: null, status: 'pending', parts: [], job_id: null, source_id: null },
  ]);
  const everything = JSON.stringify([made, await storedRows(database)]);
  for (const secret of ['the-microsoft-secret', OKTA.secret, KEY_FILE.private_key.split('\n')[3], 'elsewhere.test']) {
    expect(everything).not.toContain(secret);
    expect(everything).not.toContain(Buffer.from(secret).toString('hex'));
  }
});

it.each([
  [{ kind: 'ldap' }, 'kind must be one of microsoft, google, okta'],
  [{ ...OKTA, domain: 'acme.okta.com.example.com' }, 'domain must be the organisation'],
  [{ ...OKTA, domain: 'example.com/acme.okta.com' }, 'domain must be the organisation'],
  [{ ...OKTA, domain: 'notokta.com' }, 'domain must be the organisation'],
  [{ ...OKTA, secret: undefined }, 'secret is required'],
  [{ ...OKTA, secret: 'two\nlines' }, 'secret must be one line'],
  [microsoft({ tenant_id: '../common', secret: 's' }), 'tenant_id must be'],
  [microsoft({ application_id: 'mine', secret: 's' }), 'application_id must be an id'],
  [{ ...GOOGLE, service_account_key: '{' }, 'service_account_key must be'],
  [{ ...GOOGLE, service_account_key: { ...KEY_FILE, private_key: pemOf('ed25519', {}) } }, 'an RSA private_key'],
])('names what is wrong with body %#', async (body, message) => {
  const { admin, C } = await newTenant();
  expectError(await admin.send('POST', `${C}/connections`, body), 400, 'invalid_request', message);
});

it('refuses the same tenant twice on one client, until the first is deleted with its secret', async () => {
  const { admin, C } = await newTenant();
  const first = await admin.post(`${C}/connections`, GOOGLE);
  const again = { ...GOOGLE, admin_email: 'other@Example.com' };
  expectError(await admin.send('POST', `${C}/connections`, again), 409, 'conflict', 'already has a connection');
  await admin.post(`${(await newClient(admin)).C}/connections`, again);
  await admin.delete(`${C}/connections/${first.id}`);
  expect(await sealedOf(first)).toBeNull();
  expectError(await admin.send('GET', `${C}/connections/${first.id}`), 404, 'not_found');
  await admin.post(`${C}/connections`, again);
});

it('takes only the fields of its kind, and a new Okta domain only with the secret', async () => {
  const { admin, C } = await newTenant();
  const path = `${C}/connections/${(await admin.post(`${C}/connections`, OKTA)).id}`;
  const refused = async (body, message) =>
    expectError(await admin.send('PATCH', path, body), 400, 'invalid_request', message);
  await refused({ domain: 'other.okta.com' }, 'secret must be given again');
  await refused({ admin_email: 'a@example.com' }, 'admin_email is not a field');
  expect(await admin.patch(path, { domain: OKTA.domain, is_paused: true })).toMatchObject({ next_sync_at: null });
  expect((await admin.patch(path, { domain: 'other.okta.com', secret: 'new' })).domain).toBe('other.okta.com');
});

describe("a partner's app registration", () => {
  it('serves its other clients without the secret, and no other partner', async () => {
    const [{ admin, C, partner }, stranger] = [await newTenant(), await newTenant()];
    await admin.post(`${C}/connections`, microsoft({ secret: 'ours' }));
    const second = await admin.post(`${(await newClient(admin)).C}/connections`, microsoft());
    expect(await secretOf(second, partner)).toBe('ours');
    const refused = await stranger.admin.send('POST', `${stranger.C}/connections`, microsoft());
    expectError(refused, 400, 'invalid_request', 'secret is required');
    const otherApp = await admin.send('POST', `${C}/connections`, microsoft({ application_id: randomUUID() }));
    expectError(otherApp, 400, 'invalid_request', 'secret is required');
  });

  it('gets a new secret for one client or for all', async () => {
    const [{ admin, C, partner }, stranger] = [await newTenant(), await newTenant()];
    const theirs = await stranger.admin.post(`${stranger.C}/connections`, microsoft({ secret: 'theirs' }));
    const first = await admin.post(`${C}/connections`, microsoft({ secret: 'old' }));
    const second = await admin.post(`${(await newClient(admin)).C}/connections`, microsoft());
    const secrets = () =>
      Promise.all([secretOf(first, partner), secretOf(second, partner), secretOf(theirs, stranger.partner)]);
    await admin.patch(`${C}/connections/${first.id}`, { secret: 'one' });
    expect(await secrets()).toEqual(['one', 'old', 'theirs']);
    await admin.patch(`${C}/connections/${first.id}`, { secret: 'all', for_all_clients: true });
    expect(await secrets()).toEqual(['all', 'all', 'theirs']);
    const [entry] = (await admin.get('/audit-log', { action: 'updateConnection' })).data;
    expect(entry.details).toMatchObject({ connection_id: first.id, ids: [second.id] });
  });
});

it('opens a secret only whole, and for its partner and purpose', async () => {
  const binding = { partnerId: 'a', purpose: 'b' };
  const sealed = await seal('sécret', binding);
  expect(await unseal(sealed, binding)).toBe('sécret');
  expect(await seal('sécret', binding)).not.toEqual(sealed);
  for (const other of [{ partnerId: 'c' }, { purpose: 'c' }])
    expect(await unseal(sealed, { ...binding, ...other })).toBeUndefined();
  for (let at = 0; at < sealed.length; at++) {
    expect(await unseal(Buffer.from(sealed.with(at, sealed[at] ^ 1)), binding)).toBeUndefined();
    expect(await unseal(sealed.subarray(0, at), binding)).toBeUndefined();
  }
});

it('goes with a purged client', async () => {
  const { admin, C } = await newTenant();
  const { id } = await admin.post(`${C}/connections`, OKTA);
  await admin.delete(`${C}?purge=true`);
  expect(await database.asOwner('SELECT FROM connections WHERE id = $1', [id])).toEqual([]);
});
