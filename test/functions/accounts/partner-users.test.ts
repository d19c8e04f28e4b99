import { describe, expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { useIssuer } from '../../support/issuer.ts';
import { newClient, newPartner, newTenant } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const { signIn, newStaff } = useIssuer();
const technician = { email: 'tech@example.com', display_name: 'Tech', role: 'technician' };
const accept = (person, code) => person.send('POST', '/invitations/accept', { code });
const statuses = (responses) => responses.map(({ status }) => status).sort();

describe('an invitation', () => {
  it('binds one sign-in, and works once', async () => {
    const { admin, partner, client } = await newTenant();
    const invited = await admin.post('/partner-users', { ...technician, client_ids: [client.id] });
    expect(invited.status).toBe('invited');
    const person = await signIn();
    const { body } = await accept(person, invited.invitation_code);
    expect(body).toEqual({
      id: invited.id,
      display_name: 'Tech',
      role: 'technician',
      client_ids: [client.id],
      partner: { id: partner.id, name: partner.name },
    });
    expect(await person.get('/me')).toEqual(body);
    expect(await admin.all('/partner-users', { q: 'TECH@' })).toMatchObject([{ status: 'active' }]);
    for (const again of [person, await signIn()]) {
      expectError(await accept(again, invited.invitation_code), 404, 'not_found');
    }
  });

  it('goes to exactly one of several people who accept at once', async () => {
    const { partner } = await newPartner();
    const people = await Promise.all(Array.from({ length: 6 }, () => signIn()));
    const answers = await Promise.all(people.map((person) => accept(person, partner.admin_invitation_code)));
    expect(statuses(answers)).toEqual([200, 404, 404, 404, 404, 404]);
    for (const [n, person] of people.entries()) {
      expect((await person.send('GET', '/me')).status).toBe(answers[n].status === 200 ? 200 : 401);
    }
  });

  it('ends when it expires, is replaced, or its partner user is removed', async () => {
    const { admin } = await newPartner();
    const person = await signIn();
    const { id, invitation_code } = await admin.post('/partner-users', technician);
    await asOwner('UPDATE partner_users SET invitation_expires_at = now() WHERE id = $1', [id]);
    expectError(await accept(person, invitation_code), 404, 'not_found', /expired/);

    const replaced = await admin.post(`/partner-users/${id}/invitations`);
    const latest = await admin.post(`/partner-users/${id}/invitations`);
    expectError(await accept(person, replaced.invitation_code), 404, 'not_found');
    await admin.delete(`/partner-users/${id}`);
    expectError(await accept(person, latest.invitation_code), 404, 'not_found');
  });

  it('moves an account to a new sign-in, and ends the old one', async () => {
    const { admin } = await newPartner();
    const [before, after] = [await newStaff(admin, 'viewer'), await signIn()];
    const { invitation_code } = await admin.post(`/partner-users/${before.id}/invitations`);
    expect((await accept(after, invitation_code)).body.id).toBe(before.id);
    expectError(await before.send('GET', '/me'), 401, 'unauthenticated');
  });

  it('is not spent by a sign-in that already has an account', async () => {
    const { admin, partner } = await newPartner();
    expectError(await accept(await newStaff(admin, 'viewer'), partner.admin_invitation_code), 409, 'conflict');
    expect((await accept(await signIn(), partner.admin_invitation_code)).status).toBe(200);
  });

  it('is needed even with the invited, verified email address', async () => {
    await newPartner();
    const person = await signIn({ sub: 'admin@example.com', email: 'admin@example.com', email_verified: true });
    expectError(await person.send('GET', '/me'), 401, 'unauthenticated', /invitation/);
    expectError(await accept(person, 'admin@example.com'), 404, 'not_found');
  });
});

it('applies a new role, new clients and a removal to the very next request', async () => {
  const { admin, C } = await newTenant();
  const other = await newClient(admin);
  const person = await newStaff(admin, 'technician');
  const path = `/partner-users/${person.id}`;
  await person.patch(C, { name: 'Renamed' });

  await admin.patch(path, { role: 'viewer' });
  expectError(await person.send('PATCH', C, { name: 'Again' }), 403, 'forbidden');
  await admin.patch(path, { client_ids: [other.client.id] });
  expectError(await person.send('GET', C), 403, 'forbidden');
  expect(await admin.patch(path, { role: 'admin' })).toMatchObject({ client_ids: null });
  await person.get(C);
  await admin.delete(path);
  expectError(await person.send('GET', C), 401, 'unauthenticated');
});

it('refuses an address that a live partner user has, in any case', async () => {
  const { admin } = await newPartner();
  const { id } = await admin.post('/partner-users', technician);
  const again = { ...technician, email: 'TECH@example.com' };
  expectError(await admin.send('POST', '/partner-users', again), 409, 'conflict', /email/);
  await admin.delete(`/partner-users/${id}`);
  expect((await admin.send('POST', '/partner-users', again)).status).toBe(201);
});

it('refuses client_id, which would grant every client if it were dropped', async () => {
  const { admin, client } = await newTenant();
  const { id } = await admin.post('/partner-users', { ...technician, client_ids: [] });
  for (const [method, path, body] of [
    ['POST', '/partner-users', { ...technician, email: 'other@example.com' }],
    ['PATCH', `/partner-users/${id}`, {}],
    ['POST', '/api-keys', { name: 'Key', role: 'viewer' }],
  ]) {
    expectError(await admin.send(method, path, { ...body, client_id: client.id }), 400, 'invalid_request', /client_id/);
  }
});

it('keeps the last admin when all are removed or demoted at once', async () => {
  const { admin } = await newPartner();
  for (let n = 0; n < 5; n++) await newStaff(admin, 'admin');
  const answers = await Promise.all(
    (await admin.all('/partner-users')).map(({ id }, n) =>
      n % 2
        ? admin.send('DELETE', `/partner-users/${id}`)
        : admin.send('PATCH', `/partner-users/${id}`, { role: 'viewer' }),
    ),
  );
  expect(statuses(answers).filter((status) => status >= 300)).toEqual([409]);
  const admins = (await admin.all('/partner-users')).filter(({ role }) => role === 'admin');
  expect(admins).toHaveLength(1);
  const path = `/partner-users/${admins[0].id}`;
  expectError(await admin.send('DELETE', path), 409, 'conflict', /last admin/);
  expectError(await admin.send('PATCH', path, { role: 'technician' }), 409, 'conflict', /last admin/);
});
