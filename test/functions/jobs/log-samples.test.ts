// A file of each format, from its upload to the stored usage.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useLogImports } from './importer.ts';

const { newImporter } = useLogImports();

const sample = (name: string) => readFileSync(join(import.meta.dirname, '../../fixtures/logs', name));
const PEOPLE = { zoe: 'zoe.muller', rene: 'rene.dufour', sam: 'sam.okafor' };
const OPTIONS = { map: sample('map.csv').toString(), year: 2026, timezone: 'Europe/Paris' };

const GOOGLE_OAUTH = ['02 rene Zoom', '02 zoe ChatGPT', '02 zoe Slack'];
const OKTA = ['02 rene ChatGPT', '02 zoe Slack', '03 sam Zoom'];
const DNS = ['02 sam Zoom', '02 zoe Slack', '03 rene Dropbox'];

/** The day of March 2026 in UTC, the person and the app. */
const SESSIONS = {
  'InteractiveSignIns_2026-03-02_2026-03-05.csv': [
    '02 rene Slack',
    '02 zoe Slack',
    '03 zoe ChatGPT',
    '04 sam Salesforce',
  ],
  'entra-signins.json': ['02 zoe Slack', '03 sam Dropbox', '03 zoe ChatGPT'],
  'getOffice365ActiveUserDetail.csv': [
    '02 sam Microsoft Outlook',
    '05 sam Microsoft SharePoint',
    '18 zoe Microsoft OneDrive',
    '19 zoe Microsoft Teams',
    '20 zoe Microsoft Outlook',
  ],
  'getM365AppUserDetail.csv': ['17 sam Microsoft Excel'],
  'getMicrosoft365CopilotUsageUserDetail.csv': [
    '03 sam Microsoft 365 Copilot',
    '16 zoe Microsoft 365 Copilot',
    '19 zoe Microsoft 365 Copilot',
  ],
  'google-oauth-log.csv': GOOGLE_OAUTH,
  'google-token-activities.json': GOOGLE_OAUTH,
  'google-saml-activities.json': ['02 zoe Slack', '03 zoe Slack', '04 sam Salesforce'],
  'okta-system-log.csv': OKTA,
  'okta-system-log.json': OKTA,
  'umbrella-dnslogs.csv.gz': DNS,
  'umbrella-proxylogs.csv.gz': ['02 zoe Slack', '03 rene Dropbox', '04 sam Salesforce'],
  'dnsfilter-export.csv': DNS,
  'cloudflare-gateway-dns.ndjson': ['02 rene Zoom', '02 zoe Slack', '03 sam Dropbox'],
  'nextdns.csv': DNS,
  'pihole.log': ['01 zoe Slack', '02 rene Zoom', '02 sam Salesforce'],
  'squid-access.log': ['02 rene Dropbox', '02 zoe Slack', '03 sam Salesforce'],
  'fortigate.log': ['02 rene Dropbox', '02 zoe Slack', '03 sam Zoom', '04 sam Salesforce'],
};

const inFull = (short: string) => `2026-03-${short.replace(/zoe|rene|sam/, (name) => PEOPLE[name])}`;

it.each(Object.entries(SESSIONS))('imports %s', async (name, expected) => {
  const { importLogs, sessions } = await newImporter();
  const { result, error } = await importLogs({ 'renamed.dat': sample(name) }, OPTIONS);
  expect(error).toBeNull();
  expect(await sessions()).toEqual(expected.map(inFull));
  expect(result.files).toMatchObject([{ rows: result.tally.rows, error: null }]);
});

it('imports all of them at once, with one session however many say so', async () => {
  const { importLogs, sessions } = await newImporter();
  await importLogs(Object.fromEntries(Object.keys(SESSIONS).map((name) => [name, sample(name)])), OPTIONS);
  expect(await sessions()).toEqual([...new Set(Object.values(SESSIONS).flat())].map(inFull).sort());
});

it('discovers apps without a map, and invents nobody', async () => {
  const { admin, C, importLogs } = await newImporter();
  const { tally } = (await importLogs({ 'nextdns.csv': sample('nextdns.csv') })).result;
  expect(tally).toMatchObject({ counted: 0, unattributed: 5 });
  expect(tally.unattributed_devices).toContainEqual({ name: 'LT-ZOE', rows: 2 });
  expect(await admin.all(`${C}/users`)).toEqual([]);
  const apps = await admin.all(`${C}/apps`, { evidence: 'network' });
  expect(apps.map((app) => app.catalog_app.canonical_name)).toEqual(['Dropbox', 'Salesforce', 'Slack', 'Zoom']);
});

it("reads a log without a zone in the client's", async () => {
  const { importLogs, sessions } = await newImporter({ timezone: 'Asia/Tokyo' });
  await importLogs({ 'pihole.log': sample('pihole.log') }, { ...OPTIONS, timezone: undefined, year: 2025 });
  expect(await sessions()).toContain('2025-03-02 zoe.muller Slack');
});

it("sets people and holders from Microsoft's active users", async () => {
  const { admin, C, importLogs, sessions } = await newImporter();
  const { tally } = (await importLogs({ 'users.csv': sample('m365-active-users.csv') })).result;
  const holders = {};
  for (const app of await admin.all(`${C}/apps`)) {
    const seats = await admin.all(`${C}/apps/${app.id}/seats`, { start_date: '2026-03-01', end_date: '2026-03-31' });
    holders[app.catalog_app.canonical_name] = seats.length;
  }
  expect(holders).toEqual({
    'Microsoft 365 Business Premium': 1,
    'Microsoft 365 Business Standard': 2,
    'Enterprise Mobility + Security E3': 2,
  });
  expect(tally.seats.map((seat) => seat.holders)).toEqual([2, 2, 1]);
  expect((await admin.get(`${C}/users`, { q: 'rene' })).data).toMatchObject([{ is_enabled: false }]);
  expect(await sessions()).toEqual([]);
});
