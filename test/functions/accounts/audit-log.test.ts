import { expect, it, onTestFinished, vi } from 'vitest';
import { logger } from '../../../shared/logger.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { useIssuer } from '../../support/issuer.ts';
import { idsOf, newCatalogApp, newClient, newKey, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const { newStaff } = useIssuer();
const actions = async (admin, query?) => (await admin.all('/audit-log', query)).map(({ action }) => action);

it('logs each write, newest first, under the name that its actor had then', async () => {
  const { admin, client, C } = await newTenant();
  const person = await newStaff(admin, 'technician');
  const { headers } = await person.send('PATCH', C, { name: 'Renamed' });
  await admin.patch(`/partner-users/${person.id}`, { display_name: 'Another name' });
  await admin.delete(`/partner-users/${person.id}`);

  expect(await actions(admin, { page_size: 2 })).toEqual([
    ...['deletePartnerUser', 'updatePartnerUser', 'updateClient', 'acceptInvitation'],
    ...['createPartnerUser', 'createClient', 'createPartner'],
  ]);
  expect(await admin.all('/audit-log', { action: 'updateClient' })).toMatchObject([
    {
      actor: { id: person.id, display_name: 'The technician' },
      client_id: client.id,
      details: { id: client.id, fields: ['name'] },
      request_id: headers['x-request-id'],
    },
  ]);
});

it('filters by any of the clients, any of the actors, and the action', async () => {
  const { admin, client, C } = await newTenant();
  const other = await newClient(admin);
  const key = await newKey(admin, 'technician');
  await key.post(`${C}/departments`, { name: 'Sales' });
  await key.patch(other.C, { name: 'Other' });
  await admin.delete(other.C);

  expect(await actions(admin, { client_ids: other.client.id })).toEqual([
    'deleteClient',
    'updateClient',
    'createClient',
  ]);
  expect(await actions(admin, { actor_ids: key.id })).toEqual(['updateClient', 'createDepartment']);
  expect(await actions(admin, { actor_ids: key.id, client_ids: client.id })).toEqual(['createDepartment']);
  expect(await actions(admin, { client_ids: [client.id, other.client.id], action: 'createClient' })).toHaveLength(2);
});

it('logs each use of include, and no plain read or failed write', async () => {
  const { admin, C } = await newTenant();
  const [{ id }] = await admin.all('/partner-users');
  const before = await actions(admin);
  await admin.get(C);
  expectError(await admin.send('DELETE', `/partner-users/${id}`), 409, 'conflict');
  expect(await actions(admin)).toEqual(before);

  await admin.get(C, { include: 'createdBy' });
  await admin.get('/clients', { include: 'created_by,updated_by' });
  expect((await admin.get('/audit-log', { page_size: 2 })).data).toMatchObject([
    { action: 'listClients', details: { includes: ['created_by', 'updated_by'] } },
    { action: 'getClient', details: { includes: ['created_by'] } },
  ]);
});

it('undoes a write whose entry cannot be stored', async () => {
  const { admin, C } = await newTenant();
  const quiet = vi.spyOn(logger, 'error').mockImplementation(() => {});
  await asOwner("ALTER TABLE audit_log ADD CONSTRAINT broken CHECK (action <> 'updateClient') NOT VALID");
  onTestFinished(async () => {
    quiet.mockRestore();
    await asOwner('ALTER TABLE audit_log DROP CONSTRAINT broken');
  });
  expectError(await admin.send('PATCH', C, { name: 'Unlogged' }), 500, 'internal_error');
  expect((await admin.get(C)).name).toBe('Client');
});

it("holds a user's id, and never their key or name", async () => {
  const { admin, C, importUsage } = await newTenant();
  await newCatalogApp(admin, 'Editor');
  await importUsage([{ ...report('private-key', '2025-03-10', 'Editor'), username: 'Private Name' }]);
  const { 'private-key': user } = await idsOf(admin, `${C}/users`);
  const { Editor } = await idsOf(admin, `${C}/apps`);
  await admin.get(`${C}/users`, { q: 'private', include: 'created_by' });
  await admin.patch(`${C}/users/${user}`, { department_ids: [] });
  await admin.patch(`${C}/apps/${Editor}?include=owner`, { owner_id: user });
  await admin.post(`${C}/users/${user}/erase`);

  const [erasure] = await admin.all('/audit-log', { action: 'eraseUser' });
  expect(erasure.details).toEqual({ user_id: user });
  expect(JSON.stringify(await asOwner('SELECT * FROM audit_log'))).not.toMatch(/private/i);
});

it("cannot be changed, even by the database's owner", async () => {
  for (const change of ["UPDATE audit_log SET action = 'x'", 'DELETE FROM audit_log', 'TRUNCATE audit_log']) {
    await expect(asOwner(change)).rejects.toThrow('audit_log is append-only');
  }
});
