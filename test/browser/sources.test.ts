import pg from 'pg';
import { expect, it } from 'vitest';
import { addDays, localDay } from '../../shared/calendar.ts';
import { dnsRow } from '../support/logs.ts';
import { cellsOf, eventually, expectAccessible, settled, useBrowser } from './harness.ts';

const { world, open } = useBrowser();

const button = (page, name) => page.getByRole('button', { name, exact: true });
const table = (page, name) => page.getByRole('table', { name, exact: true });
const link = (page, name) => page.getByRole('link', { name, exact: true });
const fileOf = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

const DAY = addDays(localDay('UTC'), -2);
const newClient = async (name) => `/clients/${(await world.api('/clients', { name, timezone: 'UTC' })).id}`;

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
}

it('previews dropped logs, imports them with a map, shows their use as not timed, and undoes it', async () => {
  const page = await open(`${await newClient('Assessed')}/sources`);
  await drop(page, {
    'a.csv': dnsRow(DAY, 'ann@example.com', 'app.slack.com') + dnsRow(DAY, 'ann@example.com', 'chatgpt.com', 'Blocked'),
    'b.csv': dnsRow(DAY, 'LT-BOB', 'zoom.us') + dnsRow(DAY, 'LT-SPARE', 'www.dropbox.com'),
    'notes.txt': 'Buy milk',
  });
  await button(page, 'Preview').click();
  await page.getByText('Preview: nothing is stored yet.').waitFor();
  expect(await cellsOf(table(page, 'Devices with no person'))).toEqual([
    ['LT-BOB', '1'],
    ['LT-SPARE', '1'],
  ]);
  expect(await page.getByRole('alert').textContent()).toMatch(/^notes\.txt: .*no known kind/);
  await page.getByText('Nothing has sent usage yet').waitFor();
  await expectAccessible(page);

  await page.getByLabel('Map of devices').setInputFiles(fileOf('map.csv', 'LT-BOB,bob@example.com'));
  await button(page, 'Import').click();
  await page.getByText('Imported.').waitFor();
  expect(await cellsOf(table(page, 'Devices with no person'))).toEqual([['LT-SPARE', '1']]);

  await link(page, 'See the known apps').click();
  await eventually(async () =>
    (await cellsOf(table(page, 'Known apps'))).map(([app, , evidence]) => [app, evidence]),
  ).toEqual(['Dropbox', 'Slack', 'Zoom'].map((app) => [app, 'Network traffic']));
  await expectAccessible(page);
  await link(page, 'Zoom').click();
  await eventually(() => cellsOf(table(page, 'Users'))).toMatchObject([
    ['bob@example.com', expect.stringContaining('Not timed'), 'Not timed', '1', '1'],
  ]);
  await page.getByText(/^Last seen/).waitFor();
  await settled(page);
  expect(await page.locator('main').innerText()).not.toMatch(/\b0m\b/);
  await link(page, 'App usage').click();
  await table(page, 'Apps').getByText('Not timed').first().waitFor();
  await page.getByText('Not timed. Rank by sessions or people').waitFor();
  expect(await page.locator('main').innerText()).not.toMatch(/\b0m\b/);

  await link(page, 'Data sources').click();
  await page.getByRole('button', { name: /^Remove .*a\.csv and 2 more/ }).click();
  await button(page, 'Remove its usage').click();
  await page.getByText('Nothing has sent usage yet').waitFor();
});

it('says why a map is refused, and uploads the log only once while that is mended', async () => {
  const page = await open(`${await newClient('Mended')}/sources`, { refusals: [400] });
  const puts = [];
  page.on('request', (request) => request.method() === 'PUT' && puts.push(request.url()));
  await page.getByLabel('Drop log files').setInputFiles(fileOf('a.csv', dnsRow(DAY, 'LT-BOB', 'zoom.us')));
  await page.getByLabel('Map of devices').setInputFiles(fileOf('map.csv', 'LT-BOB'));
  await button(page, 'Import').click();
  await page.getByText('map must have two columns').waitFor();
  await page.getByLabel('Map of devices').setInputFiles(fileOf('map.csv', 'LT-BOB,bob@example.com'));
  await button(page, 'Import').click();
  await page.getByText('Imported.').waitFor();
  expect(puts).toHaveLength(1);
});

it('marks a sign-in name that the catalog lacks', async () => {
  const page = await open(`${await newClient('Unmatched')}/sources`);
  const signIn = {
    id: '1',
    createdDateTime: `${DAY}T12:00:00Z`,
    userPrincipalName: 'ann@example.com',
    appDisplayName: 'Oven Planner',
  };
  await drop(page, { 'sign-ins.json': JSON.stringify([{ ...signIn, isInteractive: true, status: { errorCode: 0 } }]) });
  await button(page, 'Import').click();
  await page.locator('.log-result').getByRole('link', { name: 'Unmatched signals' }).click();
  await eventually(async () => (await cellsOf(table(page, 'Signals')))[0]?.slice(1, 3)).toEqual([
    'Sign-in name',
    'Not timed',
  ]);
  await page.getByRole('button', { name: /^Add to catalog/ }).click();
  await page.getByRole('dialog').getByText('This is a sign-in name').waitFor();
});

it('lists an app that only a grant shows, and marks access to mail', async () => {
  const C = await newClient('Granted');
  const app = await world.api(`${C}/apps`, {
    catalog_app_id: (await world.api('/catalog-apps?q=Airtable')).data[0].id,
  });
  const owner = new pg.Client(world.stack.settings.database_url);
  await owner.connect();
  await owner.query(
    `INSERT INTO app_grants (client_id, app_id, source_id, external_app_id, app_name, kind, scopes, reaches_mail, reaches_files)
     SELECT client_id, id, gen_random_uuid(), 'airtable', 'Airtable', 'consent', '{Mail.Read,openid}', true, false
     FROM apps WHERE id = $1`,
    [app.id],
  );
  await owner.end();
  const page = await open(`${C}/known-apps?evidence=grant`);
  await link(page, 'Airtable').click();
  await eventually(() => cellsOf(table(page, 'Grants'))).toEqual([
    ['The whole organisation', 'Mail', 'Mail.Read, openid'],
  ]);
  await settled(page);
  expect(await page.locator('main').innerText()).not.toMatch(/\b0m\b/);
  await expectAccessible(page);
});
