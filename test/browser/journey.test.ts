// A new partner's first hour, by mouse and by typing into fields. Only the partner itself is made through the API.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { expect, it, onTestFinished } from 'vitest';
import { addDays, localDay } from '../../shared/calendar.ts';
import { dnsRow } from '../support/logs.ts';
import { eventually, useBrowser } from './harness.ts';
import { printed, squeezed } from './printing.ts';

const { world, open } = useBrowser();

const APPS = {
  Slack: 'app.slack.com',
  ChatGPT: 'chatgpt.com',
  Zoom: 'zoom.us',
  Dropbox: 'www.dropbox.com',
  Figma: 'figma.com',
  Trello: 'trello.com',
};

async function serveWebhook() {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ headers: request.headers, body: await text(request) });
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { received, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/alerts` };
}

it('takes an empty partner to a printed review and a delivered alert', { timeout: 180_000 }, async () => {
  const webhook = await serveWebhook();
  const { admin_api_key: key } = await world.stack.call(world.stack.settings.operator_token, '/partners', {
    name: 'Fresh IT',
    admin: { email: 'admin@example.com', display_name: 'Admin' },
  });
  const page = await open('/', { token: key });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const goTo = (name) => page.getByRole('navigation', { name: 'Main' }).getByRole('link', { name }).click();

  await goTo('Channels');
  await press('Add a channel');
  await page.getByRole('combobox', { name: 'Kind' }).selectOption('webhook');
  await page.getByLabel('URL').fill(webhook.url);
  await press('Add it');
  const secret = await page.getByRole('dialog').locator('.copyable code').textContent();
  await press('Done');

  await goTo('All clients');
  await press('Add your first client');
  await page.getByRole('textbox', { name: 'Name' }).fill('First Bakery');
  await press('Add client');
  await page.getByRole('main').getByRole('link', { name: 'Import a log' }).click();
  const log = Object.values(APPS).map((host) => dnsRow(addDays(localDay('UTC'), -2), 'ann@example.com', host));
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.locator('.drop-zone').click()]);
  await chooser.setFiles({ name: 'dns.csv', mimeType: 'text/csv', buffer: Buffer.from(log.join('')) });
  await press('Import');
  await page.getByText('Imported.').waitFor();

  await goTo('Client review');
  await page.getByRole('table', { name: 'All apps seen', exact: true }).waitFor();
  // No test can answer the browser's print dialog, and an open one blocks the making of the PDF.
  await page.evaluate('void (window.print = () => { window.wasPrinted = true; })');
  await press('Print');
  await eventually(() => page.evaluate('window.wasPrinted')).toBe(true);
  const review = (await printed(page, 'journey')).join('');
  for (const words of ['Fresh IT', 'Software review for First Bakery', 'prohibit 1 AI tool', ...Object.keys(APPS)])
    expect(review).toContain(squeezed(words));

  await expect.poll(() => webhook.received.length, { timeout: 60_000 }).toBe(1);
  const [{ body, headers }] = webhook.received;
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({
    type: 'app.discovered',
    data: { client: { name: 'First Bakery' }, summary: { counts: { 'app.discovered': 5, 'app.ai_discovered': 1 } } },
  });
  await goTo('Alerts');
  await press('Acknowledge');
  await page.getByText('No open alerts').waitFor();
});
