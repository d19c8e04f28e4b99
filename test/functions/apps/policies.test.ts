import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { holding, untilWaiting } from '../../support/owner.ts';
import { newClient, newKey, newPartner, newTenant, report } from '../../support/tenants.ts';

const database = useDatabase();
const DAY = '2026-03-10';

async function setUp() {
  const { admin, partner } = await newPartner();
  const slack = (await admin.all('/catalog-apps', { q: 'slack' })).find((app) => app.canonical_name === 'Slack');
  async function clientWithSlack() {
    const { C, U, importUsage } = await newClient(admin);
    await importUsage([report('ann', DAY, 'Slack')]);
    const app = `${C}/apps/${(await admin.all(`${C}/apps`))[0].id}`;
    return {
      ...{ C, U, app },
      async state() {
        const { is_approved, is_prohibited, decision_source } = await admin.get(app);
        return [is_approved && 'approved', is_prohibited && 'prohibited', decision_source].filter(Boolean).join(' by ');
      },
      history: async () => (await admin.all(`${app}/history`)).toReversed().slice(1),
    };
  }
  const setPolicy = (status, note?) => admin.post('/app-policies', { catalog_app_id: slack.id, status, note });
  return { admin, partner, slack, clientWithSlack, setPolicy };
}

it('applies to present and future apps of its partner alone, and shows in their history', async () => {
  const { admin, clientWithSlack, setPolicy } = await setUp();
  const [present, stranger] = [await clientWithSlack(), await (await setUp()).clientWithSlack()];
  const policy = await setPolicy('approved', 'Our standard');
  const future = await clientWithSlack();
  expect([await present.state(), await future.state(), await stranger.state()]).toEqual([
    'approved by policy',
    'approved by policy',
    '',
  ]);
  expect(await future.history()).toMatchObject([
    {
      event_type: 'approval_status_changed',
      actor: null,
      message: 'App was approved by policy',
      comment: 'Our standard',
    },
  ]);

  await admin.patch(`/app-policies/${policy.id}`, { note: 'Leaks' });
  expect(await admin.patch(`/app-policies/${policy.id}`, { status: 'prohibited' })).toMatchObject({
    client_count: 2,
    exception_count: 0,
  });
  expect(await present.state()).toBe('prohibited by policy');
  expect(
    await admin.all(present.U, { start_date: '2026-03-01', end_date: '2026-03-31', is_prohibited: true }),
  ).toMatchObject([{ app: { is_approved: false, is_prohibited: true }, risk_level: 'high' }]);

  await admin.delete(`/app-policies/${policy.id}`);
  expect(await present.state()).toBe('');
  expect((await present.history()).map(({ message, metadata }) => [message, metadata])).toEqual([
    ['approved this app by policy', { is_approved: true, by_policy: true }],
    ['prohibited this app by policy', { is_approved: false, is_prohibited: true, by_policy: true }],
    ['lifted the prohibition of this app by policy', { is_approved: false, is_prohibited: false, by_policy: true }],
  ]);
});

it('gives way to what staff decide for one client, before or after, until they go back to it', async () => {
  const { admin, clientWithSlack, setPolicy } = await setUp();
  const [before, after, withdrawn] = [await clientWithSlack(), await clientWithSlack(), await clientWithSlack()];
  await admin.patch(before.app, { is_approved: true });
  for (const is_approved of [true, false]) await admin.patch(withdrawn.app, { is_approved });
  const policy = await setPolicy('prohibited');
  await admin.patch(after.app, { is_approved: false, is_prohibited: true });
  expect(await after.state()).toBe('prohibited by policy');
  await admin.post(`${after.C}/apps/approvals`, { app_ids: [after.app.split('/').at(-1)] });
  const states = () => Promise.all([before, after, withdrawn].map((client) => client.state()));
  expect(await states()).toEqual(['approved by staff', 'approved by staff', 'prohibited by policy']);
  expect(await admin.get(`/app-policies/${policy.id}`)).toMatchObject({ client_count: 3, exception_count: 2 });

  await admin.patch(before.app, { follows_policy: true });
  await admin.patch(after.app, { is_prohibited: true });
  await admin.patch(`/app-policies/${policy.id}`, { status: 'approved' });
  expect(await states()).toEqual(['approved by policy', 'prohibited by staff', 'staff']);
});

it('reaches an app that is discovered while the policy is being made', async () => {
  const { partner, slack, clientWithSlack } = await setUp();
  const commit = await holding(
    database,
    `INSERT INTO app_policies (partner_id, catalog_app_id, status)
     SELECT $1, $2, 'prohibited' FROM pg_advisory_xact_lock(hashtextextended('policies ' || $1::uuid, 0))`,
    [partner.id, slack.id],
  );
  const client = clientWithSlack();
  await untilWaiting(database);
  await commit();
  expect(await (await client).state()).toBe('prohibited by policy');
});

it('refuses a second policy, a contradiction, and anyone but an admin', async () => {
  const { admin, slack, clientWithSlack, setPolicy } = await setUp();
  await setPolicy('approved');
  const body = { catalog_app_id: slack.id, status: 'prohibited' };
  expectError(await admin.send('POST', '/app-policies', body), 409, 'conflict', 'already has a policy');
  expectError(await (await newKey(admin, 'technician')).send('POST', '/app-policies', body), 403, 'forbidden');
  const { app } = await clientWithSlack();
  expectError(await admin.send('PATCH', app, { is_approved: true, is_prohibited: true }), 400, 'invalid_request');
  expect(await (await newTenant()).admin.all('/app-policies')).toEqual([]);
});
