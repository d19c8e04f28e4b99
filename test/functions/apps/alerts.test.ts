import { expect, it } from 'vitest';
import { releaseSummary } from '../../../shared/alerts/raise.ts';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { transaction } from '../../../shared/db/session.ts';
import { useAws } from '../../support/aws.ts';
import { useDatabase } from '../../support/database.ts';
import { contact, grant, newSink } from '../../support/evidence.ts';
import { idsOf, newClient, newDevice, newKey, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
useAws();
const TODAY = localDay('UTC');
const PROGRAMS = ['Slack', 'Zoom', 'Figma', 'Notion', 'firefox', 'Spotify', 'Discord', 'ChatGPT'];

async function setUp() {
  const tenant = await newTenant();
  const { admin, C } = tenant;
  return {
    ...tenant,
    use: (who, ...programs) => tenant.importUsage(programs.map((program) => report(who, TODAY, program))),
    messages: async (type?) => (await admin.all('/alerts', { type, sort_order: 'asc' })).map((alert) => alert.message),
    appPath: async (name) => `${C}/apps/${(await idsOf(admin, `${C}/apps`))[name]}`,
  };
}

it('sums a first import up, and then alerts once for each new app, whatever is sent again', async () => {
  const { admin, client, use, messages } = await setUp();
  await use('ann', 'Slack', 'Zoom', 'Claude');
  for (const who of ['ann', 'ann', 'bob']) await use(who, 'Slack', 'ChatGPT');
  await use('ann', 'Figma');
  expect(await messages()).toEqual([
    'Found 3 new apps (1 AI tool)',
    'A new AI tool was found: ChatGPT',
    'A new app was found: Figma',
  ]);

  const summary = (await admin.all('/alerts')).at(-1);
  expect(summary).toMatchObject({
    type: 'app.discovered',
    client: { id: client.id },
    summary: { app_names: ['Claude', 'Slack', 'Zoom'] },
  });
  expect(await admin.all('/alerts', { summary_id: summary.id })).toHaveLength(3);
});

it("sums up a flood from a device, and an import's later batches", async () => {
  const { admin, C, messages } = await setUp();
  const device = await newDevice(admin, C);
  await device.post('/agent/usage', { reports: PROGRAMS.map((program) => report('ann', TODAY, program)) });
  expect(await messages()).toEqual(['Found 8 new apps (1 AI tool)']);

  const other = await setUp();
  const days = Array.from({ length: 500 }, (_, back) => addDays(TODAY, -back));
  await other.use('ann', 'Slack', 'Zoom');
  await other.importUsage(days.map((day) => report('ann', day, 'Figma')));
  expect(await other.messages()).toEqual(['Found 3 new apps']);
});

it('holds one summary of a first sync until its job ends, and then alerts on each sensitive grant', async () => {
  const { partner, client, messages } = await setUp();
  const cause = { id: crypto.randomUUID(), kind: 'job', isFirst: true };
  const first = await newSink(partner.id, client.id, { cause });
  const grants = [grant('ann', 'Zoom', { reachesMail: true }), grant('bob', 'Zoom')];
  await first.sink.replaceGrants(grants);
  await first.store(contact('ann', TODAY, 'Slack'));
  expect(await messages()).toEqual(['Found 2 new apps and 1 grant of access to mail or files']);
  const isReady = async () =>
    (await asOwner('SELECT ready_at <= now() AS is FROM alerts WHERE client_id = $1 AND is_summary', [client.id]))[0]
      .is;
  expect(await isReady()).toBe(false);
  await transaction({ partnerId: partner.id, clientIds: null, actor: null }, (db) =>
    releaseSummary(db, client.id, cause.id),
  );
  expect(await isReady()).toBe(true);

  const { sink } = await newSink(partner.id, client.id, { sourceId: first.sourceId });
  for (const _ of [1, 2]) await sink.replaceGrants([...grants, grant(null, 'PDF Magic', { reachesFiles: true })]);
  expect((await messages()).slice(1)).toEqual(['PDF Magic was given access to files for the whole organisation']);
});

it('alerts once on new use of a prohibited app, also by a usual post or by traffic with no person', async () => {
  const { admin, C, partner, client, use, messages, appPath } = await setUp();
  const device = await newDevice(admin, C);
  const post = (ms) => device.post('/agent/usage', { reports: [report('ann', TODAY, 'Slack', ms)] });
  await post(1000);
  await use('ann', 'Zoom');
  for (const name of ['Slack', 'Zoom']) await admin.patch(await appPath(name), { is_prohibited: true });
  await post(1000);
  expect(await messages('app.prohibited_used')).toEqual([]);

  for (const ms of [2000, 3000]) await post(ms);
  await use('bob', 'Slack');
  await (await newSink(partner.id, client.id)).store(contact({ devices: ['10.0.0.9'] }, TODAY, 'us02web.zoom.us'));
  expect(await messages('app.prohibited_used')).toEqual([
    `Slack is prohibited, and was used by ann on ${TODAY}`,
    `Zoom is prohibited, and was used on ${TODAY}`,
  ]);

  await admin.post(`${C}/users/${(await idsOf(admin, `${C}/users`)).ann}/erase`);
  expect((await messages('app.prohibited_used'))[0]).toBe(`Slack is prohibited, and was used on ${TODAY}`);
});

it('alerts once on a leaver, and only for use that cannot have come before they left', async () => {
  const { admin, C, partner, client, use, importUsage, messages } = await setUp();
  await use('ann', 'Slack');
  await admin.patch(`${C}/users/${(await idsOf(admin, `${C}/users`)).ann}`, { is_enabled: false });
  await importUsage([report('ann', addDays(TODAY, -1), 'Slack')]);
  await (await newSink(partner.id, client.id)).store(contact('ann', TODAY, 'Slack'));
  expect(await messages('leaver.active')).toEqual([]);

  await use('ann', 'Zoom');
  await use('ann', 'Figma');
  expect(await messages('leaver.active')).toEqual([`ann is disabled, but used Zoom on ${TODAY}`]);
});

it('alerts once on a renewal within 30 days, and on devices that have been silent for three', async () => {
  const { admin, C, client, use, messages, appPath } = await setUp();
  await use('ann', 'Slack', 'Zoom');
  await admin.patch(await appPath('Slack'), { renewal_date: addDays(TODAY, 30) });
  await admin.patch(await appPath('Zoom'), { renewal_date: addDays(TODAY, 31) });
  await newDevice(admin, C);
  const passTime = async (silentHours) => {
    await asOwner('UPDATE devices SET last_seen_at = now() - make_interval(hours => $2) WHERE client_id = $1', [
      client.id,
      silentHours,
    ]);
    await asOwner('SELECT raise_due_alerts(), raise_due_alerts()');
  };
  await passTime(71);
  expect((await messages()).slice(1)).toEqual([`Slack renews on ${addDays(TODAY, 30)}`]);

  await asOwner(
    'UPDATE apps SET renewal_date = renewal_date - 1 WHERE client_id = $1 AND renewal_date > current_date + 30',
    [client.id],
  );
  await passTime(96);
  expect(await messages('license.renewal_near')).toHaveLength(2);
  expect(await messages('collection.stopped')).toEqual([`No device has reported since ${addDays(TODAY, -4)}`]);
});

it("keeps alerting and storing usage when Postgres does not know one client's time zone", async () => {
  const [odd, other] = [await setUp(), await setUp()];
  for (const { admin, use, appPath } of [odd, other]) {
    await use('ann', 'Slack');
    await admin.patch(await appPath('Slack'), { renewal_date: addDays(TODAY, 40) });
  }
  // Node knows this name and Postgres does not, as with a zone that is newer than the server.
  await asOwner("UPDATE clients SET timezone = 'US/Pacific-New' WHERE id = $1", [odd.client.id]);
  await asOwner("UPDATE users SET disabled_at = now() - interval '9 days' WHERE client_id = $1", [odd.client.id]);
  await asOwner('UPDATE apps SET renewal_date = renewal_date - 20 WHERE client_id = ANY ($1)', [
    [odd.client.id, other.client.id],
  ]);

  await asOwner('SELECT raise_due_alerts()');
  for (const { messages } of [odd, other]) {
    expect(await messages('license.renewal_near')).toEqual([`Slack renews on ${addDays(TODAY, 20)}`]);
  }
  await odd.importUsage([report('ann', addDays(TODAY, -1), 'Zoom')]);
  expect(await odd.messages('leaver.active')).toEqual([`ann is disabled, but used Zoom on ${addDays(TODAY, -1)}`]);
});

it("acknowledges and reopens, within the caller's clients", async () => {
  const { admin, client, use } = await setUp();
  await use('ann', 'Slack');
  await (await newClient(admin)).importUsage([report('bob', TODAY, 'Zoom')]);
  const [others, own] = (await admin.all('/alerts')).map((alert) => alert.id);
  const technician = await newKey(admin, 'technician', { client_ids: [client.id] });
  expect(await technician.post('/alerts/acknowledgements', { alert_ids: [own, others] })).toMatchObject({
    succeeded: [own],
    failed: [{ id: others }],
  });
  expect(await admin.post(`/alerts/${own}/acknowledge`)).toMatchObject({
    is_acknowledged: true,
    acknowledged_by: { id: technician.id },
  });
  expect(await admin.all('/alerts', { is_acknowledged: false })).toMatchObject([{ id: others }]);
  await admin.post('/alerts/acknowledgements/remove', { alert_ids: [own] });
  expect(await technician.all('/alerts')).toMatchObject([{ id: own, acknowledged_at: null, acknowledged_by: null }]);
});
