import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { localDay } from '../../shared/calendar.ts';
import { cellsOf, eventually, expectAccessible, settled, useBrowser } from './harness.ts';

const { world, open } = useBrowser();

const button = (page, name) => page.getByRole('button', { name, exact: true });
const link = (page, name) => page.getByRole('main').getByRole('link', { name, exact: true });
const rowsOf = (page, name, width) => async () =>
  (await cellsOf(page.getByRole('table', { name, exact: true }))).map((row) => row.slice(0, width));
const catalogId = async (name) =>
  (await world.api(`/catalog-apps?q=${name}`)).data.find((app) => app.canonical_name === name).id;

beforeAll(async () => {
  for (const [name, users] of Object.entries({ North: ['a', 'b'], South: ['c'] })) {
    const { id } = await world.api('/clients', { name, timezone: 'UTC' });
    const activity_date = localDay('Pacific/Pago_Pago');
    const reports = users.map((user_key) => ({
      user_key,
      activity_date,
      process: 'AnyDesk',
      active_ms: 60_000,
      session_count: 1,
    }));
    await world.api(`/clients/${id}/usage-imports`, { source: 'test', reports });
  }
});

it('finds who uses an app in one search, prohibits it everywhere, and makes and ends an exception', async () => {
  const north = (await world.api('/clients?q=North')).data[0];
  const page = await open('/apps');
  await page.getByLabel('Search apps').fill('anydesk');
  await eventually(() => page.url()).toContain('q=anydesk');
  await page.getByLabel('Seen at').selectOption(north.id);
  await eventually(rowsOf(page, 'Apps')).toEqual([['AnyDesk', '1', '1', '0', '2', '2m', '2']]);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
  expect(parse(readFileSync(await download.path()), { bom: true, columns: true })).toMatchObject([
    { canonical_name: 'AnyDesk', client_count: '1', unique_users: '2' },
  ]);

  await link(page, 'AnyDesk').click();
  await eventually(rowsOf(page, 'Clients', 3)).toContainEqual(['North', 'Unapproved', '2']);
  await button(page, 'Prohibit for all clients').click();
  await page.getByLabel('Note').fill('<b>Use our own tool</b>');
  await button(page.getByRole('dialog'), 'Prohibit for all clients').click();
  await eventually(rowsOf(page, 'Clients', 2)).toEqual(
    expect.arrayContaining([
      ['North', 'Prohibited'],
      ['South', 'Prohibited'],
    ]),
  );

  await link(page, 'North').click();
  const status = () => page.locator('p.facts').first().textContent();
  await eventually(status).toContain('ProhibitedBy policy: <b>Use our own tool</b>');
  await page.getByText('prohibited this app by policy').waitFor();
  await button(page, 'Approve').click();
  await eventually(status).toContain('ApprovedDecided for this client. The policy says prohibited');
  await button(page, 'Follow the policy').click();
  await eventually(status).toContain('ProhibitedBy policy');
});

it('prohibits apps for one client, and filters by that', async () => {
  const page = await open(world.C);
  await page.getByLabel('Select Zoom', { exact: true }).check();
  await button(page, 'Prohibit').click();
  await page.getByLabel('Approval').selectOption('prohibited');
  await eventually(rowsOf(page, 'Apps', 4)).toEqual([['', 'Zoom', 'Prohibited', 'High']]);
  await page.goto(`${world.C}/known-apps?status=prohibited`);
  await eventually(rowsOf(page, 'Known apps', 2)).toContainEqual(['Zoom', 'Prohibited']);
  await link(page, 'Zoom').click();
  await button(page, 'Lift prohibition').click();
  await page.getByText('lifted the prohibition of this app').waitFor();
});

it('adds a policy by keyboard, changes it and deletes it', async () => {
  const page = await open('/policies?q=Airtable');
  await button(page, 'Add a policy').press('Enter');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.type('airtab');
  await eventually(() => page.getByRole('radio').count()).toBe(1);
  await settled(page);
  await expectAccessible(page);
  for (const key of ['Tab', 'Space', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await eventually(rowsOf(page, 'Policies', 2)).toEqual([['Airtable', 'Approved']]);

  await button(page, 'Change the policy for Airtable').click();
  await page.getByRole('dialog').getByRole('combobox').selectOption('prohibited');
  await button(page, 'Prohibit for all clients').click();
  await eventually(rowsOf(page, 'Policies', 2)).toEqual([['Airtable', 'Prohibited']]);

  await button(page, 'Delete the policy for Airtable').click();
  await button(page, 'Delete policy').click();
  await page.getByText('No policy matches').waitFor();
});

it.each([
  ['light', 1360, 'Slack'],
  ['dark', 375, 'Dropbox'],
])('is accessible in the %s theme, and fits %i pixels', { timeout: 120_000 }, async (colorScheme, width, name) => {
  const catalog_app_id = await catalogId(name);
  await world.api('/app-policies', { catalog_app_id, status: 'approved', note: 'long'.repeat(40) });
  const page = await open('/apps', { colorScheme, viewport: { width, height: 900 } });
  await settled(page);
  for (const path of ['/apps', `/apps/${catalog_app_id}`, '/policies']) {
    await page.goto(path);
    await settled(page);
    await expectAccessible(page);
    expect(await page.getByRole('alert').count(), path).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(width);
  }
});

it('offers a technician no change of policy', async () => {
  const { token } = await world.api('/api-keys', { name: 'Technician', role: 'technician' });
  const page = await open('/policies', { token });
  await settled(page);
  for (const path of ['/policies', `/apps/${await catalogId('AnyDesk')}`]) {
    await page.goto(path);
    await settled(page);
    expect(
      await page
        .getByRole('main')
        .getByRole('button', { name: /policy|all clients|Delete/ })
        .count(),
    ).toBe(0);
  }
});
