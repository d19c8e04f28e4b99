import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newClient, newKey, newPartner, newTenant } from '../../support/tenants.ts';

const { asOwner } = useDatabase();

it('shows a token once, and stores only its hash', async () => {
  const { admin } = await newPartner();
  const key = await newKey(admin, 'viewer');
  expect(await key.get('/me')).toMatchObject({ id: key.id, display_name: 'viewer key', client_ids: null });
  const kept = [
    await admin.all('/api-keys'),
    await asOwner('SELECT k::text FROM api_keys k'),
    await admin.all('/audit-log'),
  ];
  for (const rows of kept) expect(JSON.stringify(rows)).toContain(key.id);
  expect(JSON.stringify(kept)).not.toContain(key.token.slice(4));
});

it('stops a key when it expires or is revoked, and lists only the expired one', async () => {
  const { admin } = await newPartner();
  const expiring = await newKey(admin, 'viewer', { expires_at: '2999-01-01T00:00:00+02:00' });
  const revoked = await newKey(admin, 'viewer');
  for (const key of [expiring, revoked]) await key.get('/me');
  await asOwner('UPDATE api_keys SET expires_at = now() WHERE id = $1', [expiring.id]);
  await admin.delete(`/api-keys/${revoked.id}`);
  for (const key of [expiring, revoked]) expectError(await key.send('GET', '/me'), 401, 'unauthenticated');
  expect(await admin.all('/api-keys', { q: 'viewer' })).toMatchObject([{ id: expiring.id }]);
  expectError(await admin.send('DELETE', `/api-keys/${revoked.id}`), 404, 'not_found');
});

it('refuses an expiry in the past, and a limit on an admin', async () => {
  const { admin, client } = await newTenant();
  for (const fields of [{ expires_at: '2020-01-01T00:00:00Z' }, { client_ids: [client.id] }, { client_ids: [] }]) {
    const response = await admin.send('POST', '/api-keys', { name: 'Key', role: 'admin', ...fields });
    expectError(response, 400, 'invalid_request', Object.keys(fields)[0]);
  }
});

it('leaves a key with no client, not with all, when its only client is deleted', async () => {
  const { admin, client, C } = await newTenant();
  await newClient(admin);
  const key = await newKey(admin, 'technician', { client_ids: [client.id] });
  expect(await key.all('/clients')).toMatchObject([{ id: client.id }]);
  await admin.delete(C);
  expect((await key.get('/me')).client_ids).toEqual([]);
  expect(await key.all('/clients')).toEqual([]);
});
