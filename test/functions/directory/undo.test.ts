import { expect, it } from 'vitest';
import { expectError, send } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { expectSoundRollups } from '../../support/rollups.ts';
import { idsOf, newDevice, newTenant, report } from '../../support/tenants.ts';

const database = useDatabase();
const DAY = '2026-03-10';
const RANGE = { start_date: '2026-03-01', end_date: '2026-03-31' };
const [MAIL, LOGIN] = ['ann@example.com', 'corp\\ann'];

const figures = async ({ admin, U }) =>
  (await admin.all(U, RANGE)).map((row) => [row.app.canonical_name, row.unique_users.value, row.active_time_ms.value]);

it('merges two users into one person, who answers to both keys', async () => {
  const tenant = await newTenant();
  const { admin, C, importUsage } = tenant;
  const reports = [report(MAIL, DAY, 'Slack', 100), report(LOGIN, DAY, 'Slack', 20), report(LOGIN, DAY, 'Zoom', 3)];
  await importUsage(reports);
  const device = await newDevice(admin, C);
  const generated_at = new Date().toISOString();
  await device.post('/agent/heartbeats', {
    heartbeats: [{ user_key: LOGIN, generated_at, desktop_activity_count: 5 }],
  });
  const [users, apps] = [await idsOf(admin, `${C}/users`), await idsOf(admin, `${C}/apps`)];
  const sales = await admin.post(`${C}/departments`, { name: 'Sales' });
  await admin.patch(`${C}/users/${users[LOGIN]}`, { department_ids: [sales.id] });
  await admin.patch(`${C}/apps/${apps.Zoom}`, { owner_id: users[LOGIN] });

  const merge = `${C}/users/${users[MAIL]}/merge`;
  expectError(await admin.send('POST', merge, { user_id: users[MAIL] }), 400, 'invalid_request', 'another user');
  expect(await admin.post(merge, { user_id: users[LOGIN] })).toMatchObject({
    user_key: MAIL,
    aliases: [LOGIN],
    departments: [{ name: 'Sales' }],
    last_activity: { desktop_at: generated_at },
  });
  expectError(await admin.send('POST', merge, { user_id: users[LOGIN] }), 404, 'not_found');
  expect((await admin.get(`${C}/apps/${apps.Zoom}`)).owner_id).toBe(users[MAIL]);
  expect(await admin.all(`${C}/users/${users[MAIL]}/devices`)).toMatchObject([{ id: device.id }]);
  const today = {
    start_date: generated_at.slice(0, 10),
    end_date: generated_at.slice(0, 10),
    metric: 'activity-count',
  };
  expect((await admin.get(`${C}/analytics/users/${users[MAIL]}/activity`, today)).data).toMatchObject([{ value: 5 }]);

  await importUsage([...reports, report(LOGIN, DAY, 'Zoom', 4)]);
  expect(await figures(tenant)).toEqual([
    ['Slack', 1, 120],
    ['Zoom', 1, 4],
  ]);
  const file = {
    token: admin.token,
    body: Buffer.from(`Login,Name\n${LOGIN},Ann`),
    headers: { 'content-type': 'text/csv' },
  };
  expect((await send('POST', `${C}/users/imports`, file)).body).toMatchObject({ created: 0, updated: 1 });
  await expectSoundRollups(database);
});

it('carries aliases through a second merge, and erases them all with the person', async () => {
  const { admin, C, importUsage } = await newTenant();
  const reports = ['a', 'b', 'c'].map((key) => report(key, DAY, 'Slack'));
  await importUsage(reports);
  const { a, b, c } = await idsOf(admin, `${C}/users`);
  await admin.post(`${C}/users/${b}/merge`, { user_id: c });
  expect((await admin.post(`${C}/users/${a}/merge`, { user_id: b })).aliases).toEqual(['b', 'c']);

  await admin.post(`${C}/users/${a}/erase`);
  expect((await importUsage(reports)).rejected).toHaveLength(3);
  expect(await database.asOwner('SELECT FROM user_aliases WHERE user_id = $1', [a])).toEqual([]);
});

it('removes all that one source sent, and nothing else', async () => {
  const tenant = await newTenant();
  const { admin, C, importUsage } = tenant;
  await importUsage([report('ann', DAY, 'Slack', 100), report('ann', DAY, 'odd', 7)], 'right');
  const wrong = [
    report('ann', DAY, 'Slack', 20),
    report('bob', DAY, 'Slack', 3),
    ...['Zoom', 'odd', 'odder'].map((name) => report('bob', DAY, name, 1)),
  ];
  await importUsage(wrong, 'wrong');
  const withBoth = await figures(tenant);
  const source = (await idsOf(admin, `${C}/usage-sources`)).wrong;

  await admin.delete(`${C}/usage-sources/${source}`);
  expect(await figures(tenant)).toEqual([['Slack', 1, 100]]);
  expect(await admin.all(`${C}/unmatched-signals`)).toMatchObject([
    { name: 'odd', active_time_ms: 7, report_count: 1 },
  ]);
  expect(await admin.all('/audit-log', { action: 'deleteUsageSource' })).toMatchObject([
    { details: { source_id: source } },
  ]);
  expectError(await admin.send('DELETE', `${C}/usage-sources/${source}`), 404, 'not_found');
  await expectSoundRollups(database);

  await importUsage(wrong, 'wrong');
  expect(await figures(tenant)).toEqual(withBoth);
});
