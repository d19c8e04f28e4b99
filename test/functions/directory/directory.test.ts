import { describe, expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newDevice, newTenant, report } from '../../support/tenants.ts';

useDatabase();
const NOBODY = '00000000-0000-0000-0000-000000000000';

async function company() {
  const { admin, C, importUsage } = await newTenant();
  for (const [key, username] of [
    ['cy', 'Cy 100%'],
    ['ann', 'ann'],
    ['dee@corp', 'dee'],
    ['bob', 'Bob'],
  ]) {
    await importUsage([{ ...report(key, '2025-01-15', 'Slack'), username }]);
  }
  const heartbeats = Object.entries({ bob: 1, ann: 49 }).map(([user_key, hours]) => ({
    user_key,
    generated_at: new Date(Date.now() - hours * 3_600_000),
    desktop_activity_count: 1,
  }));
  await (await newDevice(admin, C)).post('/agent/heartbeats', { heartbeats });
  const D = `${C}/departments`;
  const sales = (await admin.post(D, { name: 'Sales', description: 'Sells' })).id;
  const ops = (await admin.post(D, { name: 'ops' })).id;
  const listed =
    (path: string, field: string) =>
    async (query = {}) =>
      (await admin.all(path, { page_size: 1, ...query })).map((row) => row[field]);
  const users = await idsOf(admin, `${C}/users`);
  return {
    admin,
    C,
    D,
    importUsage,
    sales,
    ops,
    users,
    keys: listed(`${C}/users`, 'user_key'),
    departments: listed(D, 'name'),
  };
}

describe('users', () => {
  it('page through every sort both ways, with the never seen as the oldest', async () => {
    const { keys } = await company();
    expect(await keys()).toEqual(['ann', 'bob', 'cy', 'dee@corp']);
    expect(await keys({ sort_by: 'created_at' })).toEqual(['bob', 'dee@corp', 'ann', 'cy']);
    const recent = await keys({ sort_by: 'last_activity' });
    expect([recent.slice(0, 2), recent.slice(2).sort()]).toEqual([
      ['bob', 'ann'],
      ['cy', 'dee@corp'],
    ]);
    expect(await keys({ sort_by: 'last_activity', sort_order: 'asc' })).toEqual(recent.toReversed());
  });

  it('are found by name, key and department, once each', async () => {
    const { admin, C, keys, users, sales, ops } = await company();
    await admin.patch(`${C}/users/${users.ann}`, { department_ids: [sales, ops] });
    await admin.patch(`${C}/users/${users.bob}`, { department_ids: [ops] });
    expect([await keys({ q: '%' }), await keys({ q: '@CORP' })]).toEqual([['cy'], ['dee@corp']]);
    expect(await keys({ department_ids: [sales, ops] })).toEqual(['ann', 'bob']);
    expect(await keys({ department_ids: sales, q: 'bob' })).toEqual([]);
  });

  it('are stale after the threshold, or when never seen', async () => {
    const { admin, C } = await company();
    const summary = (stale_threshold?: number) => admin.get(`${C}/users/summary`, { stale_threshold });
    expect(await summary()).toEqual({ total: 4, active: 1, stale: 3 });
    expect(await summary(2 ** 31 - 1)).toEqual({ total: 4, active: 2, stale: 2 });
    expect(await summary(0)).toEqual({ total: 4, active: 0, stale: 4 });
  });

  it('have their departments replaced, kept or cleared, and lose none to a bad id', async () => {
    const { admin, C, users, sales, ops } = await company();
    const path = `${C}/users/${users.ann}`;
    const after = async (body) => (await admin.patch(path, body)).departments.map(({ name }) => name);
    expect(await after({ department_ids: [sales, ops, ops] })).toEqual(['ops', 'Sales']);
    expect(await after({ department_ids: [sales] })).toEqual(['Sales']);
    expectError(await admin.send('PATCH', path, { department_ids: [ops, NOBODY] }), 404, 'not_found');
    expect(await after({})).toEqual(['Sales']);
    expect(await after({ department_ids: null })).toEqual([]);
  });

  it('show the last day of each app, on the 1st and the 31st too', async () => {
    const { admin, C, users, importUsage } = await company();
    const used = [
      ['2025-01-31', 'Slack'],
      ['2025-01-31', 'Zoom'],
      ['2025-02-01', 'Zoom'],
      ['2024-02-29', 'Figma'],
    ];
    await importUsage([...used.map(([day, app]) => report('ann', day, app)), report('bob', '2025-06-01', 'Slack')]);
    const days = async (query) =>
      (await admin.all(`${C}/users/${users.ann}/apps`, { page_size: 1, ...query })).map((app) => app.last_used_date);
    expect(await days({})).toEqual(['2024-02-29', '2025-01-31', '2025-02-01']);
    expect(await days({ sort_by: 'last_used_date' })).toEqual(['2025-02-01', '2025-01-31', '2024-02-29']);
  });

  it.each(['', '/apps', '/devices'])('are a 404 at users/{id}%s when unknown', async (rest) => {
    const { admin, C } = await newTenant();
    expectError(await admin.send('GET', `${C}/users/${NOBODY}${rest}`), 404, 'not_found');
  });
});

describe('departments', () => {
  it('refuse a live name in any case, also when created at once', async () => {
    const { admin, D, ops } = await company();
    expectError(await admin.send('POST', D, { name: ' SALES ' }), 409, 'conflict');
    expectError(await admin.send('PATCH', `${D}/${ops}`, { name: 'sales' }), 409, 'conflict');
    const answers = await Promise.all([1, 2, 3].map(() => admin.send('POST', D, { name: 'New' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  });

  it('change only the fields given', async () => {
    const { admin, D, sales } = await company();
    expect(await admin.patch(`${D}/${sales}`, { name: 'SALES' })).toMatchObject({
      name: 'SALES',
      description: 'Sells',
    });
    expect(await admin.patch(`${D}/${sales}`, { description: null })).toMatchObject({
      name: 'SALES',
      description: null,
    });
  });

  it('gain and lose members idempotently, and name the ids that are unknown', async () => {
    const { admin, D, sales, users, keys, departments } = await company();
    const change = (path: string, ...user_ids) => admin.post(`${D}/${sales}/${path}`, { user_ids });
    await change('members', users.ann, users.bob);
    const before = await admin.get(`${D}/${sales}`);
    expect(await change('members', users.ann, NOBODY)).toMatchObject({
      succeeded: [users.ann],
      failed: [{ id: NOBODY }],
    });
    expect(await admin.get(`${D}/${sales}`)).toEqual({ ...before, member_count: 2 });
    expect((await change('members/remove', users.ann, users.cy)).failed).toEqual([]);
    expect(await keys({ department_ids: sales })).toEqual(['bob']);
    expect(await departments({ sort_by: 'member_count' })).toEqual(['Sales', 'ops']);
    expect(await departments({ sort_by: 'created_at' })).toEqual(['ops', 'Sales']);
    expect([await departments(), await departments({ q: 'AL' })]).toEqual([['ops', 'Sales'], ['Sales']]);
  });

  it('leave every read when deleted, and free their name', async () => {
    const { admin, C, D, sales, users, keys, departments } = await company();
    const members = { user_ids: [users.ann] };
    await admin.post(`${D}/${sales}/members`, members);
    await admin.delete(`${D}/${sales}`);
    expect([await departments(), await keys({ department_ids: sales })]).toEqual([['ops'], []]);
    expect((await admin.get(`${C}/users/${users.ann}`)).departments).toEqual([]);
    expectError(await admin.send('GET', `${D}/${sales}`), 404, 'not_found');
    expectError(await admin.send('POST', `${D}/${sales}/members`, members), 404, 'not_found');
    expect((await admin.post(D, { name: 'Sales' })).member_count).toBe(0);
  });
});
