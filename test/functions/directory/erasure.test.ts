import { beforeAll, expect, it } from 'vitest';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newClient, newDevice, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const TODAY = localDay('UTC');
const EARLIER = addDays(TODAY, -70);
const RANGE = { start_date: addDays(TODAY, -200), end_date: TODAY };
const KEY = 'vanishing.person@example.com';
const others = [report('bob', TODAY, 'slack', 10), report('bob', EARLIER, 'zoom', 20)];
const heartbeat = (user_key) => ({ user_key, generated_at: new Date().toISOString(), desktop_activity_count: 1 });
const t = {};

beforeAll(async () => {
  Object.assign(t, await newTenant());
  const { admin, C, importUsage } = t;
  await importUsage(others);
  await importUsage([
    { ...report(KEY, TODAY, 'slack'), username: 'Vanishing Person' },
    report(KEY, EARLIER, 'slack'),
    report(KEY, addDays(EARLIER, 1), 'zoom'),
    report(KEY, EARLIER, 'firefox'),
  ]);
  t.device = await newDevice(admin, C);
  await t.device.post('/agent/usage', { reports: [report(KEY, TODAY, 'slack'), report(KEY, TODAY, 'mystery')] });
  await t.device.post('/agent/heartbeats', { heartbeats: [heartbeat(KEY), heartbeat('bob')] });
  t.userId = (await idsOf(admin, `${C}/users`))[KEY];
  t.slackId = (await idsOf(admin, `${C}/apps`)).Slack;
  const department = await admin.post(`${C}/departments`, { name: 'Sales' });
  await admin.post(`${C}/departments/${department.id}/members`, { user_ids: [t.userId] });
  await admin.patch(`${C}/apps/${t.slackId}`, { owner_id: t.userId });
  await admin.post(`${C}/users/${t.userId}/erase`);
});

it('leaves the figures of a client that the person never worked for', async () => {
  const twin = await newClient(t.admin);
  await twin.importUsage(others);
  const figures = async ({ U }) => [
    await t.admin.get(`${U}/summary`, RANGE),
    (await t.admin.all(U, RANGE)).map((row) => ({ ...row, app: row.app.canonical_name })),
  ];
  expect(await figures(t)).toEqual(await figures(twin));
});

it('leaves no name or key in any table, and the id in the audit log alone', async () => {
  const holding = async (text) => {
    const found = [];
    for (const { tablename } of await asOwner(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)) {
      if ((await asOwner(`SELECT FROM ${tablename} t WHERE t::text ILIKE $1`, [`%${text}%`])).length > 0)
        found.push(tablename);
    }
    return found;
  };
  expect(await holding('vanishing')).toEqual([]);
  expect(await holding(t.userId)).toEqual(['audit_log']);
  expect(await t.admin.all('/audit-log', { action: 'eraseUser' })).toMatchObject([{ details: { user_id: t.userId } }]);
  expect((await t.admin.get(`${t.C}/apps/${t.slackId}`)).owner_id).toBeNull();
  expectError(await t.admin.send('POST', `${t.C}/users/${t.userId}/erase`), 404, 'not_found');
});

it('rejects their later reports and heartbeats, at this client only', async () => {
  const refused = { accepted: 1, rejected: [{ index: 0, message: 'user_key belongs to a person who was erased' }] };
  const reports = [report(KEY.toUpperCase(), TODAY, 'slack'), others[0]];
  expect(await t.importUsage(reports)).toMatchObject(refused);
  expect(await t.device.post('/agent/heartbeats', { heartbeats: [heartbeat(KEY), heartbeat('bob')] })).toMatchObject(
    refused,
  );
  expect((await (await newClient(t.admin)).importUsage(reports)).accepted).toBe(2);
});

it("gives a newcomer who takes the freed bit none of the person's past", async () => {
  await t.importUsage([report('carol', TODAY, 'zoom')]);
  const rows = await t.admin.all(t.U, RANGE);
  expect(rows.map((row) => [row.app.canonical_name, row.unique_users.value])).toEqual([
    ['Slack', 1],
    ['Zoom', 2],
  ]);
});
