import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { addDays, localDay } from '../../shared/calendar.ts';
import { cellsOf, eventually, expectAccessible, settled, useBrowser } from './harness.ts';

const { world, open } = useBrowser();

const button = (page, name) => page.getByRole('button', { name, exact: true });
const link = (page, name) => page.getByRole('link', { name, exact: true });
const heading = (page, name) => page.getByRole('heading', { name, exact: true, level: 1 });
const table = (page, name) => page.getByRole('table', { name, exact: true });
const column = (page, name, at = 0) => eventually(async () => (await cellsOf(table(page, name))).map((row) => row[at]));
const first = async (path) => (await world.api(path)).data[0];

/** Opens a dialog, fills in or ticks its fields by their labels, and submits it. */
async function act(page, opener, fields = {}) {
  await button(page, opener).click();
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(label, { exact: true });
    await (value === true ? field.check() : field.fill(value));
  }
  await dialog.locator('[type=submit]').click();
}

function sendUsage(C, ...keys) {
  const use = {
    activity_date: addDays(localDay('UTC'), -1),
    url: 'https://app.slack.com',
    active_ms: 60_000,
    session_count: 1,
  };
  return world.api(`${C}/usage-imports`, { source: 'first', reports: keys.map((user_key) => ({ user_key, ...use })) });
}

async function clientWith(name, ...keys) {
  const C = `/clients/${(await world.api('/clients', { name, timezone: 'UTC' })).id}`;
  await sendUsage(C, ...keys);
  return C;
}

it('leads a new client from its checklist to its usage, and then purges it', async () => {
  const page = await open('/');
  await act(page, 'Add a client', { Name: 'Fresh' });
  await page.getByText('Get the first data').waitFor();
  const C = new URL(page.url()).pathname;
  await settled(page);
  await expectAccessible(page);
  await act(page, 'Add an app', { 'Search: App': 'Slack', Slack: true });
  await heading(page, 'Slack').waitFor();

  await sendUsage(C, 'ann');
  await page.goto(C);
  await link(table(page, 'Apps'), 'Slack').click();
  await act(page, 'Set owner', { ann: true });
  await page.getByText('Owned by ann').waitFor();

  await link(page, 'Client settings').click();
  await act(page, 'Change retention', { 'Days to keep': '400' });
  await page.getByText('Usage is kept for 400 days.').waitFor();
  await act(page, 'Edit', { Name: 'Stale' });
  await act(page, 'Delete', { 'Purge it now, without the 30 days': true, 'I want to lose the data of Stale': true });
  await heading(page, 'All clients').waitFor();
  expect((await world.api('/clients?q=Stale')).data).toEqual([]);
});

it('puts people in a department, merges two, refuses to delete one with usage, and erases them', async () => {
  const C = await clientWith('Peopled', 'ann', 'ann2', 'bob');
  const page = await open(`${C}/departments`, { refusals: [409] });
  await act(page, 'Add a department', { Name: 'Sales' });
  await link(page, 'Sales').click();
  await act(page, 'Add members', { ann: true, bob: true });
  await act(page, 'Remove bob');
  await column(page, 'Members').toEqual(['ann']);

  await link(page, 'ann').click();
  await column(page, 'Apps').toEqual(['Slack']);
  await act(page, 'Merge', { ann2: true });
  await eventually(() => page.locator('dl').textContent()).toContain('Aliasesann2DepartmentsSales');
  await act(page, 'Delete');
  await page.getByRole('alert').waitFor();
  await expectAccessible(page);
  await button(page, 'Cancel').click();
  await act(page, 'Erase', { 'I understand that this cannot be undone': true });
  await column(page, 'People').toEqual(['bob']);
});

it('shows a change in a list whose first load began before it', async () => {
  const C = await clientWith('Raced', 'ann');
  const page = await open(`${C}/people`);
  const [answered, read, saved] = [
    Promise.withResolvers(),
    Promise.withResolvers(),
    page.waitForResponse((answer) => answer.request().method() === 'PATCH'),
  ];
  await page.route(/users\/[\da-f-]{36}$/, (route) => read.promise.then(() => route.continue()));
  await page.route(
    /is_enabled=false/,
    async (route) => {
      const response = await route.fetch();
      read.resolve();
      await (await saved).finished();
      await sleep(200);
      await route.fulfill({ response }).finally(answered.resolve);
    },
    { times: 1 },
  );
  await act(page, 'Edit ann', { 'Leaver: has left, or their account is blocked': true });
  await page.getByLabel('Status', { exact: true }).selectOption('leavers');
  await column(page, 'People', 1).toEqual(['Leaver ']);
  await answered.promise;
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

it('downloads an export, and follows a removal that goes on as a job', async () => {
  const C = await clientWith('Exported', 'ann');
  const page = await open(`${C}/sources`);
  await act(page, 'Export CSV');
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  expect(readFileSync(await file.path(), 'utf8')).toMatch(/ann.*Slack|Slack.*ann/);

  // The removal is real, but too small to outlast its request.
  await page.route(/usage-sources\/.+/, async (route) => {
    await route.fetch();
    const job = await first(`${C}/jobs?kind=remove_source`);
    await route.fulfill({ status: 202, json: { ...job, status: 'running', progress: 0.4 } });
  });
  await act(page, 'Remove first');
  await page.locator('dialog progress[value="0.4"]').waitFor();
  await page.getByText('Nothing has sent usage yet').waitFor();
  await column(page, 'Jobs').toEqual(['Removal of a source', 'Export']);
});

it('invites a colleague, makes and revokes a limited key, and finds that in the audit log', async () => {
  const page = await open('/staff');
  await act(page, 'Invite a colleague', { Name: 'Helpdesk', Email: 'helpdesk@example.com' });
  expect((await page.locator('dialog code').textContent()).length).toBeGreaterThan(15);
  await button(page, 'Done').click();
  await act(page, 'Remove Helpdesk');
  await column(page, 'Staff').not.toContain('Helpdesk');

  const { id, name } = await world.api(world.C);
  await link(page, 'API keys').click();
  await act(page, 'Create a key', { Name: 'Reports', 'Only some clients': true, [name]: true });
  const token = await page.locator('dialog code').textContent();
  expect(await world.stack.call(token, '/me')).toMatchObject({ role: 'viewer', client_ids: [id] });
  await button(page, 'Done').click();

  const viewer = await open('/staff', { token });
  await heading(viewer, 'Not allowed').waitFor();
  expect(await link(viewer, 'Audit log').count()).toBe(0);
  for (const path of [`${world.C}/people/${(await first(`${world.C}/users`)).id}`, `${world.C}/settings`, '/catalog']) {
    await viewer.goto(path);
    await settled(viewer);
    expect(await viewer.locator('main button:not(th *, .pager *, .copyable *)').allTextContents()).toEqual([]);
  }

  await act(page, 'Revoke Reports');
  await link(page, 'Audit log').click();
  await page.getByLabel('Action', { exact: true }).selectOption({ label: 'Revoke an API key' });
  await column(page, 'Audit log', 2).toEqual(['Revoke an API key']);
});

it('builds a private suite, and leaves a shared app as it is', async () => {
  const page = await open('/catalog');
  await act(page, 'Add a private app', { Name: 'Housemade', AI: true });
  await act(page, 'Add a URL pattern', { 'Addresses that count as use': '*.housemade.test' });
  await column(page, 'URL patterns').toEqual(['*.housemade.test']);
  await act(page, 'Delete *.housemade.test');
  await act(page, 'Choose members', { 'Search: Members': 'Slack', Slack: true });
  await link(page, 'Slack').click();
  await heading(page, 'Slack').waitFor();
  await settled(page);
  expect(new Set(await page.locator('main button').allTextContents())).toEqual(new Set(['Add']));
  await page.goBack();
  await act(page, 'Delete');
  await heading(page, 'Catalog').waitFor();
  expect((await world.api('/catalog-apps?q=Housemade')).data).toEqual([]);
});

it('fits a phone, where the menu folds away', { timeout: 180_000 }, async () => {
  const page = await open(`${world.C}/devices`, { colorScheme: 'dark', viewport: { width: 375, height: 800 } });
  async function check(title) {
    await heading(page, title).waitFor();
    await settled(page);
    await expectAccessible(page);
    expect(await page.getByRole('alert').count(), title).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth'), title).toBe(375);
  }
  async function openFirst(name) {
    const row = table(page, name).getByRole('link').first();
    const title = await row.textContent();
    await row.click();
    await check(title);
  }
  await openFirst('Devices');
  await openFirst('People');
  for (const title of ['Departments', 'Grants', 'Client settings', 'Staff', 'API keys', 'Audit log', 'Catalog']) {
    await button(page, 'Menu').click();
    await link(page, title).click();
    await check(title);
    expect(await page.getByRole('navigation', { name: 'Main' }).isVisible()).toBe(false);
  }
  await openFirst('Catalog apps');
});
