import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newDevice, newTenant } from '../../support/tenants.ts';

useDatabase();
const beat = (user_key: string, hours: number) => ({
  user_key,
  generated_at: new Date(Date.now() - hours * 3_600_000),
});

async function fleet() {
  const { admin, C } = await newTenant();
  const add = (name: string, fields = {}) => newDevice(admin, C, { name, ...fields });
  const beta = await add('Beta', { os_name: 'Windows', agent_version: '2.0', serial_number: 'SN_1' });
  const alpha = await add('alpha', { os_name: 'macOS', agent_version: '2.0', unique_key: 'hw-key' });
  await add('delta', { os_name: 'Windows', agent_version: '1.0' });
  await add('Gamma');
  await beta.post('/agent/heartbeats', { heartbeats: [beat('ann', 2), beat('bob', 1)] });
  await alpha.post('/agent/heartbeats', { heartbeats: [beat('ann', 72)] });
  const names = async (query = {}, path = '/devices') =>
    (await admin.all(C + path, { page_size: 1, ...query })).map((row) => row.name ?? row.username);
  return { admin, C, beta, names, users: await idsOf(admin, `${C}/users`) };
}

it('filters by text, user, status and system, together too', async () => {
  const { names, users } = await fleet();
  for (const [query, expected] of [
    [{ q: 'ELT' }, ['delta']],
    [{ q: '_' }, ['Beta']],
    [{ q: 'hw-' }, ['alpha']],
    [{ user_ids: users.bob }, ['Beta']],
    [{ user_ids: [users.ann, users.bob] }, ['alpha', 'Beta']],
    [{ status: 'active' }, ['Beta']],
    [{ status: 'inactive' }, ['alpha']],
    [{ status: 'pending' }, ['delta', 'Gamma']],
    [{ os_name: 'windows' }, ['Beta', 'delta']],
    [{ os_name: 'windows', status: 'pending' }, ['delta']],
  ])
    expect(await names(query), JSON.stringify(query)).toEqual(expected);
});

it('pages through every sort both ways, with the never seen as the oldest', async () => {
  const { names } = await fleet();
  expect(await names()).toEqual(['alpha', 'Beta', 'delta', 'Gamma']);
  for (const sort_by of ['enrolled_at', 'created_at'])
    expect(await names({ sort_by })).toEqual(['Gamma', 'delta', 'alpha', 'Beta']);
  const seen = await names({ sort_by: 'last_seen_at' });
  expect([seen.slice(0, 2), seen.slice(2).sort()]).toEqual([
    ['Beta', 'alpha'],
    ['Gamma', 'delta'],
  ]);
  expect(await names({ sort_by: 'last_seen_at', sort_order: 'asc' })).toEqual(seen.toReversed());
});

it('counts devices by status and version', async () => {
  const { admin, C } = await fleet();
  expect(await admin.get(`${C}/devices/summary`)).toEqual({
    total: 4,
    active: 1,
    inactive: 1,
    pending: 2,
    agent_versions: [
      { version: '2.0', count: 2 },
      { version: '1.0', count: 1 },
      { version: null, count: 1 },
    ],
  });
  const empty = await newTenant();
  expect(await empty.admin.get(`${empty.C}/devices/summary`)).toMatchObject({ total: 0, agent_versions: [] });
});

it("lists a device's users and a user's devices", async () => {
  const { beta, names, users } = await fleet();
  expect(await names({}, `/devices/${beta.id}/users`)).toEqual(['ann', 'bob']);
  expect(await names({ sort_by: 'last_seen_at' }, `/devices/${beta.id}/users`)).toEqual(['bob', 'ann']);
  expect(await names({}, `/users/${users.ann}/devices`)).toEqual(['alpha', 'Beta']);
  expect(await names({ sort_by: 'last_seen_at' }, `/users/${users.ann}/devices`)).toEqual(['Beta', 'alpha']);
});

it('takes a deleted device out of every read, and ends its token', async () => {
  const { admin, C, beta, names, users } = await fleet();
  const path = `${C}/devices/${beta.id}`;
  await admin.delete(path);
  expect(await names()).toEqual(['alpha', 'delta', 'Gamma']);
  expect(await names({}, `/users/${users.bob}/devices`)).toEqual([]);
  expect(await admin.get(`${C}/devices/summary`)).toMatchObject({ total: 3, active: 0 });
  for (const [method, target] of [
    ['GET', path],
    ['DELETE', path],
    ['GET', `${path}/users`],
  ])
    expectError(await admin.send(method, target), 404, 'not_found');
  expectError(await beta.send('POST', '/agent/usage', { reports: [] }), 401, 'unauthenticated');
});
