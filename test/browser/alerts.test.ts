import { expect, it } from 'vitest';
import { addDays, localDay } from '../../shared/calendar.ts';
import { eventually, expectAccessible, settled, useBrowser } from './harness.ts';

const { world, open } = useBrowser();

const button = (page, name) => page.getByRole('button', { name, exact: true });
const items = (page, name = 'Alerts') => page.getByRole('list', { name, exact: true }).getByRole('listitem');
const HOSTS = ['app.slack.com', 'chatgpt.com', 'zoom.us', 'www.dropbox.com', 'figma.com', 'trello.com', 'claude.ai'];

/** A new partner with three open alerts: a first import's summary, a prohibited app and a renewal. */
async function alertedPartner() {
  const { token, clientId } = await world.stack.newClient();
  const api = (path, body?) => world.stack.call(token, path, body);
  const catalogId = async (name) => (await api(`/catalog-apps?q=${name}`)).data[0].id;
  const C = `/clients/${clientId}`;
  await api('/app-policies', { catalog_app_id: await catalogId('Dropbox'), status: 'prohibited' });
  const report = { user_key: 'ann@example.com', activity_date: localDay('UTC'), active_ms: 60_000, session_count: 1 };
  await api(`${C}/usage-imports`, {
    source: 'test',
    reports: HOSTS.map((host) => ({ ...report, url: `https://${host}` })),
  });
  const other = await api('/clients', { name: 'Other', timezone: 'UTC' });
  await api(`/clients/${other.id}/apps`, {
    catalog_app_id: await catalogId('Airtable'),
    renewal_date: addDays(localDay('UTC'), 10),
  });
  return { token, api };
}

it('filters alerts, opens a summary, and acknowledges one or many', async () => {
  const { token, api } = await alertedPartner();
  const page = await open('/alerts', { token });
  await eventually(() => items(page).count()).toBe(3);
  await expectAccessible(page);
  await page.getByLabel('Of client').selectOption('Other');
  await eventually(() => items(page).allInnerTexts()).toEqual([expect.stringContaining('Airtable')]);
  await page.getByLabel('Of client').selectOption('All clients');
  await page.getByLabel('Type').selectOption('Prohibited app');
  await eventually(() => items(page).allInnerTexts()).toEqual([expect.stringContaining('Dropbox')]);
  await button(page, 'Acknowledge').click();
  await page.getByText('No alert matches').waitFor();
  await page.getByLabel('Type').selectOption('All types');

  await page.getByRole('link', { name: 'See what was found' }).click();
  await page.getByLabel('Type').selectOption('New AI tool');
  await eventually(() => items(page).getByText('New AI tool', { exact: true }).count()).toBe(2);
  await items(page).filter({ hasText: 'Claude' }).getByRole('link', { name: 'Decide on it' }).click();
  await page.getByRole('heading', { name: 'Claude', level: 1 }).waitFor();

  await page.goto('/alerts');
  await page.getByLabel('Select all on this page').check();
  await button(page, 'Acknowledge selected').click();
  await page.getByText('No open alerts').waitFor();
  await page.getByRole('link', { name: 'Acknowledged' }).click();
  await items(page).filter({ hasText: 'Airtable' }).getByRole('button', { name: 'Reopen' }).click();
  await eventually(() => items(page).count()).toBe(2);
  expect((await api('/alerts?is_acknowledged=false')).data).toMatchObject([{ type: 'license.renewal_near' }]);
});

it('fits a phone, and offers a viewer no way to acknowledge', async () => {
  const { token, api } = await alertedPartner();
  const viewer = await api('/api-keys', { name: 'Viewer', role: 'viewer' });
  for (const [key, controls] of [
    [token, 7],
    [viewer.token, 0],
  ]) {
    const page = await open('/alerts', { token: key, viewport: { width: 375, height: 700 } });
    await eventually(() => items(page).count()).toBe(3);
    expect(await page.locator('main :is(button, input)').count()).toBe(controls);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    await expectAccessible(page);
  }
});

it('opens on what is most urgent, with requests that do not grow with the clients', async () => {
  const { token, api } = await alertedPartner();
  const page = await open('/', { token });
  const urgent = items(page, 'Most urgent alerts');
  await eventually(() => urgent.allInnerTexts()).toEqual([
    expect.stringContaining('Prohibited app'),
    expect.stringContaining('Summary'),
  ]);
  expect(await items(page, 'Renewals that are near').innerText()).toContain('Airtable');
  await expectAccessible(page);

  async function requestsOfReload() {
    await page.reload();
    await urgent.first().waitFor();
    await page.waitForLoadState('networkidle');
    return page.evaluate(
      "performance.getEntriesByType('resource').filter((entry) => entry.initiatorType === 'fetch').length",
    );
  }
  const requests = await requestsOfReload();
  for (let at = 0; at < 5; at++) await api('/clients', { name: `Client ${at}`, timezone: 'UTC' });
  expect(await requestsOfReload()).toBe(requests);
  await urgent.getByRole('link', { name: 'See who uses it' }).click();
  await page.getByRole('heading', { name: 'Dropbox', level: 1 }).waitFor();
});

it("names the demo's stopped client and its waste, and is calm when there is nothing to do", async () => {
  const demo = await open('/');
  await eventually(() => items(demo, 'Not collecting').allInnerTexts()).toEqual([
    expect.stringContaining('Wobbly Wombat'),
  ]);
  expect(await items(demo, 'Largest waste').count()).toBe(3);

  const page = await open('/', { token: (await world.stack.newClient()).token });
  await settled(page);
  await page.getByText('Nothing needs you today.').waitFor();
});
