import pg from 'pg';
import { expect, it } from 'vitest';
import { addDays, localDay } from '../../shared/calendar.ts';
import { dnsRow } from '../support/logs.ts';
import { cellsOf, eventually, expectAccessible, settled, useBrowser } from './harness.ts';
import { printed, squeezed } from './printing.ts';

const { world, open } = useBrowser();

const table = (page, name) => page.getByRole('table', { name, exact: true });
const section = (page, name) => page.getByRole('region', { name, exact: true }).innerText();
const newClient = (name) => world.api('/clients', { name, timezone: 'UTC' });
const DAY = addDays(localDay('UTC'), -2);

/** Every row is whole on one page, and that page has its table's header. */
async function expectWholeTables(page, pages: string[]) {
  const tables = await page
    .locator('.review table')
    .evaluateAll((all) => all.map(({ rows }) => [...rows].map((row) => row.textContent)));
  for (const [header, ...rows] of tables.map((texts) => texts.map(squeezed))) {
    expect(rows.filter((row) => !pages.some((text) => text.includes(row) && text.includes(header)))).toEqual([]);
  }
  for (const [at, text] of pages.entries()) expect(text).toContain(`Page${at + 1}of${pages.length}`);
}

it('opens from the list of clients, agrees with the licence list, and prints every row from a dark screen', async () => {
  const page = await open('/', { colorScheme: 'dark' });
  const { name, partner, timezone } = await world.api(world.C);
  await page.getByRole('link', { name: `Review ${name}` }).click();
  await table(page, 'Subscriptions').waitFor();
  const period = `start_date=${addDays(localDay(timezone), -89)}&end_date=${localDay(timezone)}`;
  const { data: licences } = await world.api(`${world.C}/analytics/apps/licenses?${period}`);
  const dollars = (cents) => (cents / 100).toLocaleString('en', { style: 'currency', currency: 'USD' });
  const waste = licences.reduce((sum, row) => sum + row.monthly_waste_cents, 0);
  expect(await section(page, 'Seats to reclaim')).toContain(
    `${dollars(waste)} a month, or ${dollars(waste * 12)} a year`,
  );

  const named = [];
  for (const { app } of licences) {
    const { data } = await world.api(`${world.C}/analytics/apps/${app.id}/licenses/seats?${period}`);
    for (const { status, user } of data)
      if (['leaver', 'unused'].includes(status))
        named.push([app.canonical_name, expect.stringContaining(user.user_key)]);
  }
  expect((await cellsOf(table(page, 'Seats by name'))).map((row) => row.slice(0, 2))).toEqual(named);
  await expectAccessible(page);

  for (const format of ['A4', 'Letter']) {
    const pages = await printed(page, `demo-${format}`, format);
    await expectWholeTables(page, pages);
    expect(pages.at(-1)).toContain(squeezed(partner.name));
    expect(pages[0]).not.toContain('SaveasPDF');
  }
  await page.emulateMedia({ media: 'print' });
  expect(await page.evaluate('getComputedStyle(document.body).color')).toBe('rgb(26, 32, 43)');
});

it('changes its period, says why one is refused, and fits a phone', async () => {
  const page = await open(`${world.C}/review`, { viewport: { width: 375, height: 700 }, refusals: [400] });
  await table(page, 'Subscriptions').waitFor();
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  await expectAccessible(page);
  await page.getByLabel('Period').selectOption({ index: 1 });
  await eventually(() => page.locator('.review header').innerText()).toMatch(/(Jan|Apr|Jul|Oct) 1, \d+ – \w+ 3[01]/);
  await page.getByLabel('Period').selectOption('Custom dates');
  await page.getByLabel('First day').fill('2020-01-01');
  await page.getByRole('alert').getByText('366').waitFor();
});

it('claims no more than a log can show', async () => {
  const C = `/clients/${(await newClient('Logs "only" \\ <Ltd>')).id}`;
  const page = await open(`${C}/review`);
  await table(page, 'Sources').waitFor();
  expect(await section(page, 'AI tools')).toContain('Not checked');

  await page.goto(`${C}/sources`);
  const log = [
    dnsRow(DAY, 'ann@example.com', 'app.slack.com'),
    dnsRow(DAY, 'ann@example.com', 'chatgpt.com'),
    dnsRow(DAY, 'LT-SPARE', 'www.dropbox.com'),
  ];
  const file = { name: 'dns.csv', mimeType: 'text/csv', buffer: Buffer.from(log.join('')) };
  await page.getByLabel('Drop log files').setInputFiles(file);
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await page.getByText('Imported.').waitFor();
  await page.getByRole('link', { name: 'Client review' }).first().click();
  await eventually(async () =>
    (await cellsOf(table(page, 'All apps seen'))).map((row) => [row[0], row[3], row[4]]),
  ).toEqual([
    ['ChatGPT', '1', 'Not timed'],
    ['Slack', '1', 'Not timed'],
    ['Dropbox', 'Unknown', 'Not timed'],
  ]);
  await page.getByText('We have records for only 1 day').waitFor();
  const used = (await cellsOf(table(page, 'Sources'))).filter((row) => row[1] === 'Used');
  expect(used.map(([name]) => name)).toEqual(['Network logs']);
  for (const name of ['Seats to reclaim', 'Renewals', 'Apps that can reach mail or files', 'What changed'])
    expect(await section(page, name)).toContain('Not checked');
  const pages = await printed(page, 'logs');
  await expectWholeTables(page, pages);
  expect(pages.at(-1)).toContain('Logs"only"\\<Ltd>');
});

it('prints lists that are longer than a page of the API, and holders of an app with no count', async () => {
  const { id } = await newClient('Large');
  const C = `/clients/${id}`;
  const report = { activity_date: DAY, url: 'https://app.slack.com', active_ms: 60_000, session_count: 1 };
  const reports = Array.from({ length: 210 }, (_, at) => ({ ...report, user_key: `person${at}@example.com` }));
  await world.api(`${C}/usage-imports`, { source: 'test', reports });
  const catalog_app_id = (await world.api('/catalog-apps?q=Airtable')).data[0].id;
  const app = await world.api(`${C}/apps`, { catalog_app_id });
  const owner = new pg.Client(world.stack.settings.database_url);
  await owner.connect();
  const { rows: users } = await owner.query('SELECT id FROM users WHERE client_id = $1', [id]);
  await owner.query(
    `INSERT INTO app_grants (client_id, source_id, external_app_id, app_name, kind, scopes, reaches_mail, reaches_files)
     VALUES ($1, gen_random_uuid(), 'long', $2, 'consent', '{Mail.Read}', true, false)`,
    [id, 'Unbroken'.repeat(20)],
  );
  await owner.end();
  await world.api(`${C}/apps/${app.id}/seats`, { user_ids: users.map((user) => user.id) });

  const page = await open(`${C}/review`);
  await settled(page);
  expect(await cellsOf(table(page, 'Seats by name'))).toHaveLength(210);
  expect(await section(page, 'Seats to reclaim')).toContain('For 210 of them we lack the price');
  expect(await section(page, 'Apps that can reach mail or files')).toContain('for the whole organisation');
  await expectWholeTables(page, await printed(page, 'large'));
});
