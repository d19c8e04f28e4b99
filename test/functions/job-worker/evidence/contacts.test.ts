import fc from 'fast-check';
import { expect, it } from 'vitest';
import { useDatabase } from '../../../support/database.ts';
import { contact, newSink } from '../../../support/evidence.ts';
import { expectSoundRollups } from '../../../support/rollups.ts';
import { idsOf, newDevice, newTenant, report } from '../../../support/tenants.ts';

const database = useDatabase();
const DAY = '2026-03-02';
const MARCH = { start_date: '2026-03-01', end_date: '2026-03-31' };

async function setUp(options = {}) {
  const tenant = await newTenant(options);
  const { admin, C, U, partner, client } = tenant;
  return {
    ...tenant,
    source: (settings?) => newSink(partner.id, client.id, settings),
    undo: ({ sourceId }, query = '') => admin.delete(`${C}/usage-sources/${sourceId}${query}`),
    figures: async () =>
      (await admin.all(U, MARCH)).map((row) => [
        row.app.canonical_name,
        ...[row.unique_users.value, row.session_count.value, row.active_time_ms.value],
      ]),
    evidence: async () =>
      (await admin.all(`${C}/apps`)).map((app) => [app.catalog_app.canonical_name, app.evidence, app.last_seen_date]),
  };
}

it('gives one session and no time, however many rows, hosts and sources say so, until the last is undone', async () => {
  const { source, undo, figures, evidence } = await setUp();
  const [dns, signIns] = [await source(), await source()];
  await dns.store(contact('ann', DAY, 'app.slack.com'), contact('ANN', DAY, 'wss-primary.slack.com'));
  await dns.store(contact('ann', DAY, 'app.slack.com'));
  await signIns.store(contact('ann', DAY, 'slack'));
  expect(await figures()).toEqual([['Slack', 1, 1, 0]]);
  expect(await evidence()).toEqual([['Slack', ['sign_in', 'network'], DAY]]);

  await undo(dns);
  expect(await figures()).toEqual([['Slack', 1, 1, 0]]);
  expect(await evidence()).toEqual([['Slack', ['sign_in'], DAY]]);
  await undo(signIns);
  expect(await figures()).toEqual([]);
  expect(await evidence()).toEqual([['Slack', [], null]]);
  await expect(dns.store(contact('ann', DAY, 'Slack'))).rejects.toThrow('source was removed');
});

it('keeps measured time beside a contact, and says that the app has both', async () => {
  const { source, importUsage, figures, evidence } = await setUp();
  await importUsage([report('ann', DAY, 'Slack', 500, 2)]);
  await (await source()).store(contact('ann', '2026-03-05', 'Slack'));
  expect(await figures()).toEqual([['Slack', 1, 3, 500]]);
  expect(await evidence()).toEqual([['Slack', ['measured', 'sign_in'], '2026-03-05']]);
});

it("puts an instant on the client's day", async () => {
  const { source, evidence } = await setUp({ timezone: 'Asia/Kathmandu' });
  const { store } = await source();
  await store(
    contact('a', Date.parse('2026-03-02T18:14:59Z'), 'Slack'),
    contact('a', Date.parse('2026-03-02T18:15Z'), 'Zoom'),
  );
  expect((await evidence()).map(([, , day]) => day)).toEqual(['2026-03-02', '2026-03-03']);
});

it('discovers an app from traffic with no person, and finds people by map or enrolled device', async () => {
  const { admin, C, source, figures, evidence } = await setUp();
  const beat = (user_key) => ({ user_key, generated_at: new Date().toISOString(), desktop_activity_count: 1 });
  await (await newDevice(admin, C, { name: 'LT-Ann.corp.example' })).post('/agent/heartbeats', {
    heartbeats: [beat('ann')],
  });
  await (await newDevice(admin, C, { name: 'kiosk' })).post('/agent/heartbeats', {
    heartbeats: [beat('ann'), beat('bob')],
  });

  const { store } = await source({ map: new Map([['10.0.0.2', 'cy']]) });
  const tally = await store(
    contact({ devices: ['lt-ann'] }, DAY, 'app.slack.com'),
    contact({ devices: ['unknown', '10.0.0.2'] }, DAY, 'app.slack.com'),
    contact({ devices: ['KIOSK'] }, DAY, 'us02web.zoom.us'),
    contact('CORP\\PC1$', DAY, 'www.dropbox.com'),
    contact('ann', '2014-01-01', 'Slack'),
  );
  expect(tally).toMatchObject({
    rows: 5,
    counted: 2,
    unattributed: 1,
    unattributed_devices: [{ name: 'KIOSK', rows: 1 }],
  });
  expect(tally.skipped.map(({ reason }) => reason)).toEqual(["The account is a machine's", 'The date is before 2015']);
  expect(await figures()).toEqual([['Slack', 2, 2, 0]]);
  expect(await evidence()).toEqual([
    ['Slack', ['network'], DAY],
    ['Zoom', ['network'], DAY],
  ]);
  expect(Object.keys(await idsOf(admin, `${C}/users`))).toEqual(['ann', 'bob', 'cy']);
});

it('stores nothing in a dry run, and does not bring an erased person back', async () => {
  const { admin, C, source, evidence } = await setUp();
  expect(await (await source({ sourceId: null })).store(contact('ann', DAY, 'Slack'))).toMatchObject({ counted: 1 });
  expect(await evidence()).toEqual([]);

  const { store } = await source();
  await store(contact('ann', DAY, 'Slack'));
  await admin.post(`${C}/users/${(await idsOf(admin, `${C}/users`)).ann}/erase`);
  expect((await store(contact('ann', DAY, 'Slack'))).skipped).toEqual([{ reason: 'The person was erased', rows: 1 }]);
  expect(await evidence()).toEqual([['Slack', [], null]]);
});

it('lists a name that the catalog lacks under a released kind, and counts it once it is resolved', async () => {
  const { admin, C, source, figures } = await setUp();
  const rows = [
    contact('ann', DAY, 'Acme Portal'),
    contact('ann', DAY, 'wiki.acme-intranet.com'),
    contact('ann', DAY, 'nas.local'),
  ];
  await (await source()).store(...rows);
  await (await source()).store(...rows);
  const listed = await admin.all(`${C}/unmatched-signals`, { sort_by: 'name' });
  expect(listed).toMatchObject([
    { name: 'Acme Portal', kind: 'process', is_sign_in_name: true, session_count: 1 },
    { name: 'wiki.acme-intranet.com', kind: 'host', is_sign_in_name: false },
  ]);
  expect(await admin.all(`${C}/users`)).toEqual([]);

  const app = await admin.post(`${C}/unmatched-signals/${listed[0].id}/resolve`, { canonical_name: 'Acme' });
  expect(await admin.all(`/catalog-apps/${app.id}/sign-in-names`)).toMatchObject([{ name: 'Acme Portal' }]);
  expect(await admin.all(`${C}/unmatched-signals`, { is_sign_in_name: true })).toEqual([]);
  await (await source()).store(...rows);
  expect(await figures()).toEqual([['Acme', 1, 1, 0]]);
});

it('holds one session for each person, app and day through any imports, merges and undoings', async () => {
  const row = fc.tuple(
    fc.constantFrom('a', 'b', 'c'),
    fc.constantFrom(DAY, '2026-03-03'),
    fc.constantFrom('Slack', 'app.slack.com', 'Zoom'),
  );
  const step = fc.oneof(
    { arbitrary: fc.record({ rows: fc.array(row, { minLength: 1, maxLength: 6 }), into: fc.nat(2) }), weight: 3 },
    fc.record({ undo: fc.nat(2) }),
    fc.record({ merge: fc.constantFrom('b', 'c') }),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 8 }), async (steps) => {
    const { admin, C, source, undo, figures } = await setUp();
    const [sources, held, merged] = [[], [[], [], []], new Set()];
    for (const { rows, into, undo: undone, merge } of steps) {
      if (rows) {
        sources[into] ??= await source();
        await sources[into].store(...rows.map((each) => contact(...each)));
        held[into].push(...rows);
      } else if (merge) {
        const users = await idsOf(admin, `${C}/users`);
        if (!users.a || !users[merge]) continue;
        await admin.post(`${C}/users/${users.a}/merge`, { user_id: users[merge] });
        merged.add(merge);
      } else if (sources[undone]) {
        await undo(sources[undone]);
        [sources[undone], held[undone]] = [undefined, []];
      }
    }
    const facts = held
      .flat()
      .map(([who, day, app]) => [merged.has(who) ? 'a' : who, day, app === 'Zoom' ? app : 'Slack']);
    const expected = [...Map.groupBy(facts, ([, , app]) => app)]
      .map(([app, own]) => [app, new Set(own.map(([who]) => who)).size, new Set(own.map(String)).size, 0])
      .sort();
    expect(await figures()).toEqual(expected);
  });
  await fc.assert(property, { seed: 16, numRuns: 8 });
  await expectSoundRollups(database);
});
