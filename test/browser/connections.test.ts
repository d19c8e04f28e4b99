import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { TOKEN, useOkta } from '../functions/connections/okta.ts';
import { expectAccessible, settled, useBrowser } from './harness.ts';

const okta = useOkta();
const { world, open } = useBrowser(() => ({ SIGHTLINE_PROVIDER_URL: okta.url }));

const button = (scope, name) => scope.getByRole('button', { name, exact: true });

async function openSources(options = {}) {
  const { id } = await world.api('/clients', { name: 'Bakery', timezone: 'UTC' });
  const page = await open(`/clients/${id}/sources`, options);
  await page.getByText('Nothing is connected yet').waitFor();
  return { page, C: `/clients/${id}`, card: page.getByRole('article') };
}

it('connects Okta, says what is wrong, and lets an admin mend, pause and delete it', async () => {
  const { page, card } = await openSources({ refusals: [400] });
  await button(page, 'Connect Okta').click();
  await page.getByLabel('Okta domain').fill('login.example.com');
  await page.getByLabel('API token').fill('an-expired-token');
  await button(page, 'Connect').click();
  await page.getByRole('alert').getByText('not a custom domain').waitFor();
  await page.getByLabel('Okta domain').fill('acme.okta.com');
  await button(page, 'Connect').click();
  await card.getByText('Okta refused the API token').waitFor();

  const logs = Promise.withResolvers();
  okta.before = (path) => (path === '/logs' ? logs.promise : undefined);
  await button(card, 'Replace secret').click();
  await page.getByLabel('API token').fill(TOKEN);
  await button(page, 'Replace it').click();
  await card.locator('progress[value]').waitFor();
  logs.resolve(403);
  await card.getByText('Partly working').waitFor();
  expect(await card.locator('dd .badge').allTextContents()).toEqual(['Working', 'Unavailable', 'Working']);
  await page.getByRole('table').getByText('Okta (acme.okta.com)').first().waitFor();
  await settled(page);
  await expectAccessible(page);

  okta.before = () => {};
  await button(card, 'Pause').click();
  await card.getByText('Paused').waitFor();
  await button(card, 'Sync now').click();
  await card.locator('header').getByText('Working', { exact: true }).waitFor();
  await button(card, 'Delete').click();
  await button(page, 'Delete it').click();
  await page.getByText('Nothing is connected yet').waitFor();
});

it('connects Microsoft and Google, and shows them to a viewer without controls', async () => {
  const { page, C, card } = await openSources();
  const applicationId = randomUUID();
  await button(page, 'Connect Microsoft 365').click();
  await page.getByLabel('tenant ID').fill('bakery.onmicrosoft.com');
  await page.getByLabel('Your application ID').fill(applicationId);
  await page.getByText(`bakery.onmicrosoft.com/adminconsent?client_id=${applicationId}`).waitFor();
  await page.getByLabel('Client secret').fill('a-client-secret');
  await expectAccessible(page);
  await button(page, 'Connect').click();
  await card.getByText('bakery.onmicrosoft.com').first().waitFor();

  const private_key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  const buffer = Buffer.from(JSON.stringify({ client_email: 'reader@example.com', private_key }));
  await button(page, 'Connect Google Workspace').click();
  await page.getByLabel("one of the client's admins").fill('admin@example.com');
  await page
    .getByLabel('Service account key')
    .setInputFiles({ name: 'key.json', mimeType: 'application/json', buffer });
  await button(page, 'Connect').click();
  await card.getByText('admin@example.com').first().waitFor();

  const { token } = await world.api('/api-keys', { name: 'Viewer', role: 'viewer' });
  const panel = (await open(`${C}/sources`, { token })).getByRole('region', { name: 'Connections' });
  await panel.getByRole('article').nth(1).waitFor();
  expect(await panel.getByRole('button').count()).toBe(0);
});
