import { expect, it } from 'vitest';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newClient, newTenant, report } from '../../support/tenants.ts';

useDatabase();
const DAY = '2026-03-10';
const reportsOf = (...signals) => signals.map((signal) => report('ann', DAY, signal));

async function tenantWith(...signals) {
  const tenant = await newTenant();
  const S = `${tenant.C}/unmatched-signals`;
  await tenant.importUsage(reportsOf(...signals));
  const names = async (query = {}) =>
    (await tenant.admin.all(S, { sort_by: 'name', ...query })).map(({ name }) => name);
  return { ...tenant, S, names, ids: await idsOf(tenant.admin, S) };
}

it("makes a private app of a host, for all of the partner's clients and no other partner's", async () => {
  const hosts = ['https://bot.test/chat', 'https://eu.bot.test', 'https://robot.test'];
  const [{ admin, S, ids, names, importUsage }, stranger] = [await tenantWith(...hosts), await tenantWith(...hosts)];
  const sibling = await newClient(admin);
  await sibling.importUsage(reportsOf(hosts[1]));

  const body = { canonical_name: 'Bot', category_ids: [AI_CATEGORY_ID], include_subdomains: true };
  const app = await admin.post(`${S}/${ids['bot.test']}/resolve`, body);
  expect(app).toMatchObject({ canonical_name: 'Bot', type: 'browser', categories: [{ name: 'AI' }] });
  expect(await names()).toEqual(['robot.test']);
  expect(await admin.all(`${sibling.C}/unmatched-signals`)).toEqual([]);
  expect(await importUsage(reportsOf(...hosts))).toMatchObject({ accepted: 2, unmatched: 1 });
  expect(await stranger.names()).toHaveLength(3);
  expect(await stranger.importUsage(reportsOf(...hosts))).toMatchObject({ accepted: 0 });
});

it('adds a process to a shared app, and lists it again if the alias is deleted', async () => {
  const { admin, S, ids, names, importUsage } = await tenantWith('SlackBeta.exe');
  const [slack] = await admin.all('/catalog-apps', { q: 'slack' });
  const resolve = `${S}/${ids.slackbeta}/resolve`;
  expectError(
    await admin.send('POST', resolve, { catalog_app_id: slack.id, type: 'desktop' }),
    400,
    'invalid_request',
    'type',
  );
  expect((await admin.post(resolve, { catalog_app_id: slack.id })).id).toBe(slack.id);
  expect(await names()).toEqual([]);

  const aliases = `/catalog-apps/${slack.id}/desktop-aliases`;
  const alias = (await admin.all(aliases)).find((each) => !each.is_shared);
  await admin.delete(`${aliases}/${alias.id}`);
  await importUsage(reportsOf('slackbeta'));
  expect(await names()).toEqual(['slackbeta']);
});

it('refuses a host that cannot be a pattern, and makes no app of it', async () => {
  const { admin, S, ids } = await tenantWith('https://co.uk');
  const response = await admin.send('POST', `${S}/${ids['co.uk']}/resolve`, { include_subdomains: true });
  expectError(response, 400, 'invalid_request', 'public suffix');
  expect((await admin.get('/catalog-apps/summary')).private).toBe(0);
});

it('ignores system noise from the start, and anything else on request', async () => {
  const signals = ['LockApp.exe', 'bash', 'http://localhost:3000/x', 'http://127.0.0.1', 'game'];
  const { admin, S, ids, names, importUsage } = await tenantWith(...signals);
  expect(await names()).toEqual(['game']);

  await admin.post(`${S}/${ids.game}/ignore`);
  await importUsage([report('bob', DAY, 'game')]);
  expect(await names()).toEqual([]);
  expect(await names({ is_ignored: true })).toEqual(['127.0.0.1', 'bash', 'game', 'localhost', 'lockapp']);
  expect(await admin.post(`${S}/${ids.game}/restore`)).toMatchObject({ is_ignored: false, report_count: 2 });
});

it('keeps at most 5,000 signals, through a flood and its retry, and loses none that matters', async () => {
  const { admin, S, ids, names, importUsage } = await tenantWith('valued', 'ignored');
  await admin.post(`${S}/${ids.ignored}/ignore`);
  const flood = Array.from({ length: 5_000 }, (_, at) => report('ann', DAY, `flood-${at}`, 1));
  for (const _ of ['sent', 'retried']) await importUsage(flood);

  const page = await admin.get(S, { page_size: 2 });
  expect(page.total_count).toBe(4_999);
  expect(page.data).toMatchObject([{ name: 'valued' }, { active_time_ms: 1, report_count: 1 }]);
  expect(await names({ is_ignored: true })).toEqual(['ignored']);
});
