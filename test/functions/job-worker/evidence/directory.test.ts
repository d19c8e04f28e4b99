import { expect, it } from 'vitest';
import { useDatabase } from '../../../support/database.ts';
import { account, contact, grant, newSink, reportRow } from '../../../support/evidence.ts';
import { idsOf, newTenant, report } from '../../../support/tenants.ts';

useDatabase();
const MARCH = { start_date: '2026-03-01', end_date: '2026-03-31' };
const STANDARD = { name: 'Microsoft 365 Business Standard', starterKey: 'microsoft-365-business-standard' };
const SECURITY = { name: 'Some Security Add-on' };

async function setUp() {
  const tenant = await newTenant();
  const { admin, C, partner, client } = tenant;
  const appId = async (name) => (await idsOf(admin, `${C}/apps`))[name];
  return {
    ...tenant,
    appId,
    source: () => newSink(partner.id, client.id),
    async seats({ name }, range = MARCH) {
      const rows = await admin.all(`${C}/analytics/apps/${await appId(name)}/licenses/seats`, range);
      return Object.fromEntries(rows.map((row) => [row.user.user_key, row.status]));
    },
    states: async () =>
      Object.fromEntries((await admin.all(`${C}/users`)).map((user) => [user.user_key, user.is_enabled])),
  };
}

const holder = (key, fields = {}) => account(key, { externalId: `id-${key}`, products: [STANDARD], ...fields });

it("calls a seat unused on a vendor's report, and never on a log's silence", async () => {
  const { admin, C, source, seats } = await setUp();
  const { sink, store } = await source();
  const people = ['active', 'idle', 'never', 'later', 'unlisted'].map((key) => holder(key));
  await sink.replaceDirectory([...people, holder('left', { isEnabled: false })], [{ ...STANDARD, count: 8 }]);
  await store(contact('unlisted', '2026-03-02', 'Slack'), contact('unlisted', '2026-03-02', 'app.slack.com'));
  expect(Object.values(await seats(STANDARD)).sort()).toEqual(['leaver', ...Array(5).fill('no_data')]);

  const reports = await source();
  const lastUses = { active: '2026-03-20', idle: '2026-02-28', never: null, later: '2026-04-02' };
  await reports.store(
    ...Object.entries(lastUses).map(([key, day]) =>
      reportRow(key, '2026-04-03', { 'microsoft-outlook': day, 'microsoft-teams': null }),
    ),
  );
  expect(await seats(STANDARD)).toEqual({
    active: 'active',
    idle: 'unused',
    never: 'unused',
    later: 'no_data',
    unlisted: 'no_data',
    left: 'leaver',
  });
  expect(await admin.all(`${C}/analytics/apps/licenses`, MARCH)).toMatchObject([
    { license_count: 8, unused_licenses: 5, no_data_licenses: 2, observed_people: 3, total_people: 5 },
  ]);
  expect((await seats(STANDARD, { start_date: '2026-04-04', end_date: '2026-04-30' })).never).toBe('no_data');

  await admin.delete(`${C}/usage-sources/${reports.sourceId}`);
  expect((await seats(STANDARD)).never).toBe('no_data');
});

it('does not call a seat unused where a report hints at use, or where no collector could see the product', async () => {
  const { source, seats, importUsage } = await setUp();
  const { sink, store } = await source();
  await sink.replaceDirectory([holder('ann', { products: [STANDARD, SECURITY] })], [STANDARD, SECURITY]);
  await importUsage([report('ann', '2026-03-02', 'Slack'), report('ann', '2026-03-02', 'https://app.slack.com')]);
  expect([await seats(STANDARD), await seats(SECURITY)]).toEqual([{ ann: 'unused' }, { ann: 'no_data' }]);

  const apps = [{ starterKey: 'microsoft-word', usedOn: [], lastPossibleUse: '2026-03-19' }];
  await store({ type: 'report', key: 'ann', reportedOn: '2026-03-20', apps });
  expect(await seats(STANDARD)).toEqual({ ann: 'no_data' });
});

it("follows renames, deletions and ended subscriptions, and keeps staff's prices and kept seats", async () => {
  const { admin, C, source, seats, states, appId } = await setUp();
  const { sink } = await source();
  await sink.replaceDirectory([holder('ann@a.test'), holder('bob@a.test')], [{ ...STANDARD, count: 5 }]);
  const app = `${C}/apps/${await appId(STANDARD.name)}`;
  const ann = (await idsOf(admin, `${C}/users`))['ann@a.test'];
  await admin.patch(app, { license_monthly_cost_cents: 1250 });
  await admin.patch(`${app}/seats/${ann}`, { kept_reason: 'On leave' });

  const renamed = holder('ann@b.test', { externalId: 'id-ann@a.test', name: 'Ann Other' });
  await sink.replaceDirectory([renamed], [{ ...STANDARD, count: 4 }]);
  expect(await states()).toEqual({ 'ann@a.test': true, 'bob@a.test': false });
  expect(await admin.get(`${C}/users/${ann}`)).toMatchObject({ username: 'Ann Other', aliases: ['ann@b.test'] });
  expect(await seats(STANDARD)).toEqual({ 'ann@a.test': 'kept' });
  expect(await admin.get(app)).toMatchObject({ license_count: 4, license_monthly_cost_cents: 1250 });

  await sink.replaceDirectory([renamed]);
  expect(await seats(STANDARD)).toEqual({ 'ann@a.test': 'kept' });
  await sink.replaceDirectory([{ ...renamed, products: [] }], []);
  expect([await seats(STANDARD), (await admin.get(app)).license_count]).toEqual([{}, 0]);
});

it('adds two tenants up, and calls someone a leaver only when every directory does', async () => {
  const { admin, C, source, seats, states } = await setUp();
  const [one, other] = [await source(), await source()];
  await one.sink.replaceDirectory([holder('ann'), holder('both')], [{ ...STANDARD, count: 2 }]);
  await other.sink.replaceDirectory(
    [holder('bob'), holder('both', { isEnabled: false, products: [] })],
    [{ ...STANDARD, count: 3 }],
  );
  expect(await states()).toEqual({ ann: true, bob: true, both: true });
  expect(Object.keys(await seats(STANDARD)).sort()).toEqual(['ann', 'bob', 'both']);
  expect(await admin.all(`${C}/apps`)).toMatchObject([{ license_count: 5 }]);

  await admin.delete(`${C}/usage-sources/${other.sourceId}`);
  expect(Object.keys(await seats(STANDARD)).sort()).toEqual(['ann', 'both']);
  expect(await admin.all(`${C}/apps`)).toMatchObject([{ license_count: 2 }]);
});

it('lets a list of people set the seats of those whom it names, and nobody else', async () => {
  const { source, seats } = await setUp();
  const listed = (key, products) => account(key, { products });
  await (await source()).store(listed('ann', [STANDARD]), listed('bob', [STANDARD]));
  const tally = await (await source()).store(listed('bob', []), listed('cy', [STANDARD]));
  expect(Object.keys(await seats(STANDARD)).sort()).toEqual(['ann', 'cy']);
  expect(tally).toMatchObject({ counted: 2, seats: [{ name: STANDARD.name, holders: 1 }] });
});

it('shows who gave an app access, also under a name that the catalog lacks', async () => {
  const { admin, C, source, appId } = await setUp();
  const { sink } = await source();
  const mail = grant('ann', 'Zoom', { scopes: ['Mail.Read'], reachesMail: true });
  await sink.replaceGrants([
    grant('ann', 'Zoom'),
    mail,
    grant(null, 'Zoom'),
    grant('bob', 'PDF Magic', { reachesFiles: true }),
  ]);
  const ofZoom = async () => admin.all(`${C}/apps/${await appId('Zoom')}/grants`, { sort_by: 'username' });
  expect(await ofZoom()).toMatchObject([
    { user: null, is_sensitive: false },
    { user: { user_key: 'ann' }, scopes: ['Mail.Read', 'openid'], reaches_mail: true, reaches_files: false },
  ]);
  expect(await admin.all(`${C}/apps`)).toMatchObject([{ evidence: ['grant'], last_seen_date: null }]);
  expect(await admin.all(`${C}/grants`, { is_sensitive: true })).toMatchObject([
    { app: null, app_name: 'PDF Magic' },
    { app_name: 'Zoom' },
  ]);
  expect(await admin.all(`${C}/unmatched-signals`)).toMatchObject([{ name: 'PDF Magic' }]);
  const [bob] = await admin.all(`${C}/users`, { q: 'bob' });
  expect(await admin.all(`${C}/grants`, { user_ids: bob.id })).toMatchObject([{ app_name: 'PDF Magic' }]);

  await sink.replaceGrants([mail]);
  expect(await admin.all(`${C}/grants`)).toMatchObject([{ scopes: ['Mail.Read'] }]);
  await sink.changeGrants([
    { ...mail, isRevoked: true },
    grant('ann', 'Zoom'),
    grant('bob', 'Zoom'),
    grant('bob', 'Zoom', { isRevoked: true }),
  ]);
  expect(await ofZoom()).toMatchObject([{ user: { user_key: 'ann' }, scopes: ['openid'], is_sensitive: false }]);
});
