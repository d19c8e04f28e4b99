import { beforeAll, expect, it } from 'vitest';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { account, contact, grant, newSink, reportRow } from '../../support/evidence.ts';
import { tablesHolding } from '../../support/owner.ts';
import { idsOf, newClient, newDevice, newTenant, report } from '../../support/tenants.ts';

const database = useDatabase();
const { asOwner } = database;
const TODAY = localDay('UTC');
const EARLIER = addDays(TODAY, -70);
const RANGE = { start_date: addDays(TODAY, -200), end_date: TODAY };
const KEY = 'vanishing.person@example.com';
const others = [
  report('bob', TODAY, 'slack', 10),
  report('bob', EARLIER, 'zoom', 20),
  report('bob', TODAY, 'mystery', 5),
];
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
  await t.device.post('/agent/usage', {
    reports: [report(KEY, TODAY, 'slack'), report(KEY, TODAY, 'mystery'), report(KEY, TODAY, 'https://clinic.test/')],
  });
  await t.device.post('/agent/heartbeats', { heartbeats: [heartbeat(KEY), heartbeat('bob')] });
  t.userId = (await idsOf(admin, `${C}/users`))[KEY];
  t.slackId = (await idsOf(admin, `${C}/apps`)).Slack;
  const department = await admin.post(`${C}/departments`, { name: 'Sales' });
  await admin.post(`${C}/departments/${department.id}/members`, { user_ids: [t.userId] });
  await admin.post(`${C}/apps/${t.slackId}/seats`, { user_ids: [t.userId] });
  await admin.patch(`${C}/apps/${t.slackId}`, { owner_id: t.userId });
  await asOwner('INSERT INTO heartbeat_days VALUES (1, $1, $2, $3, $4)', [
    t.client.id,
    t.device.id,
    t.userId,
    '2020-01-01',
  ]);
  await importUsage([report('vanishing.alias', TODAY, 'slack'), report('vanishing.alias', TODAY, 'odd')]);
  await admin.post(`${C}/users/${t.userId}/merge`, { user_id: (await idsOf(admin, `${C}/users`))['vanishing.alias'] });
  const { sink, store } = await newSink(t.partner.id, t.client.id);
  await sink.replaceDirectory([account(KEY, { externalId: 'vanishing-id' })]);
  await sink.replaceGrants([grant(KEY, 'Slack', { reachesMail: true })]);
  await store(contact(KEY, TODAY, 'Slack'), reportRow(KEY, TODAY, { slack: null }));
  t.before = {};
  for (const text of [t.userId, 'clinic.test']) t.before[text] = await tablesHolding(database, text);
  t.sourceId = (await idsOf(admin, `${C}/usage-sources`)).Laptop;
  t.before.source = await tablesHolding(database, t.sourceId);
  await admin.post(`${C}/users/${t.userId}/erase`);
});

it('starts from a person who is in every table that can name one', async () => {
  const naming = await asOwner(`
    SELECT DISTINCT relname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attname IN ('user_id', 'owner_id')
    WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`);
  expect(t.before[t.userId]).toEqual(expect.arrayContaining(naming.map(({ relname }) => relname)));
  expect(t.before['clinic.test']).toEqual(['unmatched_signals']);
});

it("never tied an unmatched signal to the person's device, and takes their share out of the tally", async () => {
  expect(t.before.source).toEqual(['usage_ledger', 'usage_sources']);
  expect(await tablesHolding(database, 'clinic.test')).toEqual([]);
  expect(await t.admin.all(`${t.C}/unmatched-signals`)).toMatchObject([
    { name: 'mystery', active_time_ms: 5, report_count: 1 },
  ]);
  expect(await asOwner('SELECT FROM unmatched_receipts WHERE client_id = $1', [t.client.id])).toHaveLength(1);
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
  expect(await tablesHolding(database, 'vanishing')).toEqual([]);
  expect(await tablesHolding(database, t.userId)).toEqual(['audit_log']);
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
