import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newKey, newTenant } from '../../support/tenants.ts';

const { asOwner } = useDatabase();

it('takes IANA time zones, and gives them their proper case', async () => {
  const { admin, C } = await newTenant();
  for (const timezone of ['UTC', 'Asia/Kolkata', 'Asia/Calcutta', 'Europe/Kyiv', 'Etc/GMT+5', 'US/Pacific', 'Japan']) {
    expect((await admin.patch(C, { timezone })).timezone).toBe(timezone);
  }
  expect((await admin.patch(C, { timezone: 'europe/paris' })).timezone).toBe('Europe/Paris');
});

it('refuses offsets, abbreviations and names that only the runtime knows', async () => {
  const { admin, C } = await newTenant();
  for (const timezone of ['+05:30', 'BST', 'IST', 'pst', 'CET', 'SystemV/AST4', 'US/Pacific-New', 'Mars/Olympus']) {
    expectError(await admin.send('PATCH', C, { timezone }), 400, 'invalid_request', /timezone must be an IANA/);
  }
});

it('shows the enrollment token to a technician, and never to a viewer', async () => {
  const { admin, C } = await newTenant();
  const token = await admin.post(`${C}/enrollment-tokens`, { max_uses: 3 });
  expect(token).toMatchObject({ max_uses: 3, remaining_uses: 3, expires_at: null });
  for (const [role, enrollment_token] of Object.entries({ technician: token, viewer: null })) {
    const key = await newKey(admin, role);
    expect([await key.get(C), ...(await key.all('/clients'))]).toMatchObject([
      { enrollment_token },
      { enrollment_token },
    ]);
  }
});

it('shows no enrollment token that is expired, spent or ended', async () => {
  const { admin, C } = await newTenant();
  for (const end of [
    (id) => asOwner('UPDATE enrollment_tokens SET expires_at = now() WHERE id = $1', [id]),
    (id) => asOwner('UPDATE enrollment_tokens SET use_count = 1 WHERE id = $1', [id]),
    (id) => admin.delete(`${C}/enrollment-tokens/${id}`),
  ]) {
    await end((await admin.post(`${C}/enrollment-tokens`, { max_uses: 1 })).id);
    expect((await admin.get(C)).enrollment_token).toBeNull();
  }
});

it('leaves one active enrollment token when several are made at once', async () => {
  const { admin, client, C } = await newTenant();
  const tokens = await Promise.all(Array.from({ length: 8 }, () => admin.post(`${C}/enrollment-tokens`)));
  const { enrollment_token } = await admin.get(C);
  expect(tokens).toContainEqual(enrollment_token);
  const live = await asOwner('SELECT id FROM enrollment_tokens WHERE client_id = $1 AND NOT is_deleted', [client.id]);
  expect(live).toEqual([{ id: enrollment_token.id }]);
});
