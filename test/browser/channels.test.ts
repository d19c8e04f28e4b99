import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { expect, it } from 'vitest';
import { newReceiver } from '../support/receiver.ts';
import { eventually, expectAccessible, settled, useBrowser } from './harness.ts';

const { world, open } = useBrowser();

it('adds, tests, edits and deletes a channel, which gets a real alert after a refusal', async () => {
  const { token, clientId } = await world.stack.newClient();
  const call = (path, body) => world.stack.call(token, path, body);
  const receiver = await newReceiver();
  const page = await open('/channels', { token });
  const press = (name) => page.getByRole('button', { name }).click();

  await press('Add a channel');
  await page.getByLabel('Kind').selectOption('webhook');
  await page.getByLabel('URL').fill(receiver.url);
  await expectAccessible(page);
  await press('Add it');
  const secret = await page.getByText(/^whsec_/).textContent();
  await press('Done');
  await press('Send a test');
  await page.getByText('The test was delivered').waitFor();

  await press('Edit');
  await page.getByLabel('All clients, future ones too').uncheck();
  await page.getByRole('dialog').getByLabel('Client', { exact: true }).check();
  await press('Save');
  await page.getByText('1 client').waitFor();
  await settled(page);
  await expectAccessible(page);

  receiver.status = 500;
  await call('/alert-channels', { kind: 'email', email: 'desk@example.com', events: ['app.discovered'] });
  const report = { user_key: 'ann', activity_date: new Date().toISOString().slice(0, 10), process: 'Slack' };
  const reports = [{ ...report, active_ms: 1000, session_count: 1 }];
  await call(`/clients/${clientId}/usage-imports`, { source: 'test', reports });
  await expect.poll(() => receiver.requests.length, { timeout: 40_000 }).toBe(2);
  receiver.status = 204;
  await eventually(() => receiver.requests.length).toBe(3);
  const { body, headers } = receiver.requests[2];
  expect(new Webhook(secret).verify(body, headers).type).toBe('app.discovered');
  expect(readdirSync(join(world.stack.directory, 'mail'))).toEqual([expect.stringMatching(/\.eml$/)]);

  await press(/^Log: 127/);
  await page.getByRole('row', { name: /New app Delivered 2/ }).waitFor();
  await press('Close');
  await press(/^Delete: 127/);
  await press('Delete it');
  await eventually(() => page.getByRole('button', { name: /^Delete: 127/ }).count()).toBe(0);
});
