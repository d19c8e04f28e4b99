import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { addDays } from '../../../shared/calendar.ts';
import { expectError, withQuery } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { contact, newSink } from '../../support/evidence.ts';
import { idsOf, newCatalogApp, newClient, newKey, newPartner, newTenant, report } from '../../support/tenants.ts';

useDatabase();
const APPS = ['Alpha', 'Alpine', 'Beta', 'Gamma', 'Quiet'];
const ZONES = ['Pacific/Kiritimati', 'UTC', 'Pacific/Pago_Pago', 'Asia/Tokyo'];
const ALL = { start_date: '2026-01-01', end_date: '2026-06-30' };
const dayOf = (offset) => addDays('2026-01-10', offset);
const upTo = (max) => fc.integer({ min: 0, max });
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);

let admin: Awaited<ReturnType<typeof newPartner>>['admin'];
let vendor: { id: string };
let category: { id: string };
const [catalog, clients] = [{}, []];

beforeAll(async () => {
  const made = await newPartner();
  admin = made.admin;
  vendor = await admin.post('/catalog-vendors', { name: 'Maker' });
  category = await admin.post('/catalog-categories', { name: 'Kind' });
  for (const [at, name] of APPS.entries()) {
    const fields = { vendor_id: at % 2 ? vendor.id : undefined, category_ids: at < 3 ? [category.id] : [] };
    catalog[name] = await newCatalogApp(admin, name, fields);
  }
  for (const [at, timezone] of ZONES.entries()) {
    const { client, C, importUsage } = await newClient(admin, { name: `=Client ${at}`, timezone });
    // The last client has no people. Each of the others stops on a day of its own.
    const draws = fc.sample(fc.tuple(upTo(11), upTo(100 - 17 * at), upTo(3), upTo(9)), {
      seed: at,
      numRuns: 60,
      unbiased: true,
    });
    const all = draws.map(([user, day, app, size]) => report(`u${user}`, dayOf(day), APPS[app], size * 1000, size + 1));
    const reports =
      at === 3
        ? []
        : [...new Map(all.map((each) => [each.user_key + each.activity_date + each.process, each])).values()];
    if (reports.length > 0) await importUsage(reports);
    const traffic = at % 2 ? { Quiet: [dayOf(20 * at), dayOf(20 * at + 15)], Beta: [dayOf(110), dayOf(110)] } : {};
    const { store } = await newSink(made.partner.id, client.id);
    for (const [name, days] of Object.entries(traffic)) {
      for (const day of days.toReversed()) await store(contact({ devices: [] }, day, `${name.toLowerCase()}.test`));
    }
    const appIds = await idsOf(admin, `${C}/apps`);
    const [approved, prohibited] = [APPS[(at + 1) % 5], APPS[(at + 4) % 5]].map((name) => appIds[name]);
    if (approved) await admin.patch(`${C}/apps/${approved}`, { is_approved: true });
    if (prohibited) await admin.patch(`${C}/apps/${prohibited}`, { is_prohibited: true });
    clients.push({ ...client, reports, traffic, appIds, approved, prohibited });
  }
});

/** The plain model: where an app was seen, straight from what was sent. */
function whereSeen(name, { start_date, end_date }, among = clients) {
  return among.flatMap(({ id, reports, traffic, appIds, approved, prohibited }) => {
    const ever = reports.filter((each) => each.process === name);
    const used = ever.filter((each) => each.activity_date >= start_date && each.activity_date <= end_date);
    const [first, last] = traffic[name] ?? [];
    if (used.length === 0 && !(first <= end_date && last >= start_date)) return [];
    return {
      client: { id },
      app: { id: appIds[name], is_approved: appIds[name] === approved, is_prohibited: appIds[name] === prohibited },
      unique_users: new Set(used.map((each) => each.user_key)).size,
      active_time_ms: sum(used, 'active_ms'),
      session_count: sum(used, 'session_count'),
      last_seen_date: [last ?? '', ...ever.map((each) => each.activity_date)].sort().at(-1),
    };
  });
}

function appsSeen(names, range, among = clients) {
  return names
    .map((name) => [name, whereSeen(name, range, among)])
    .filter(([, rows]) => rows.length > 0)
    .map(([name, rows]) => ({
      catalog_app: catalog[name],
      client_count: rows.length,
      unapproved_client_count: rows.filter(({ app }) => !app.is_approved).length,
      prohibited_client_count: rows.filter(({ app }) => app.is_prohibited).length,
      traffic_only_client_count: rows.filter((row) => row.unique_users === 0).length,
      unique_users: sum(rows, 'unique_users'),
      active_time_ms: sum(rows, 'active_time_ms'),
      session_count: sum(rows, 'session_count'),
    }));
}

const appsFor = (who, query) => who.all('/analytics/apps', { ...query, sort_by: 'canonical_name', page_size: 3 });
const wherePath = (name) => `/analytics/apps/${catalog[name].id}/clients`;

it('agrees with the plain model over any period', async () => {
  const draws = fc.sample(fc.tuple(upTo(125), upTo(70), upTo(4)), { seed: 17, numRuns: 30, unbiased: true });
  for (const [from, length, app] of draws) {
    const range = { start_date: dayOf(from - 9), end_date: dayOf(from - 9 + length) };
    expect(await appsFor(admin, range)).toEqual(appsSeen(APPS, range));
    const where = await admin.all(wherePath(APPS[app]), { ...range, sort_by: 'name', page_size: 2 });
    expect(where).toMatchObject(whereSeen(APPS[app], range));
  }
});

it('finds an app that only traffic without a person showed, from its first day to its last', async () => {
  const on = (day) => appsFor(admin, { start_date: dayOf(day), end_date: dayOf(day), q: 'quiet' });
  for (const day of [20, 35]) {
    expect(await on(day)).toMatchObject([{ client_count: 1, traffic_only_client_count: 1, unique_users: 0 }]);
  }
  for (const day of [19, 36]) expect(await on(day)).toEqual([]);
});

it('narrows by name, category, vendor, app and client', async () => {
  const cases = [
    [{ q: 'aLP' }, ['Alpha', 'Alpine']],
    [{ q: '%' }, []],
    [{ category_ids: category.id }, ['Alpha', 'Alpine', 'Beta']],
    [{ category_ids: category.id, vendor_ids: vendor.id }, ['Alpine']],
    [{ catalog_app_ids: catalog.Quiet.id }, ['Quiet']],
    [{ client_ids: clients[3].id }, APPS, [clients[3]]],
  ];
  for (const [filters, names, among] of cases) {
    expect(await appsFor(admin, { ...ALL, ...filters })).toEqual(appsSeen(names, ALL, among));
  }
  for (const filter of [{ q: 'ient 1' }, { client_ids: clients[1].id }]) {
    expect(await admin.all(wherePath('Beta'), { ...ALL, ...filter })).toMatchObject(
      whereSeen('Beta', ALL, [clients[1]]),
    );
  }
});

it("shows only the caller's clients", async () => {
  const viewer = await newKey(admin, 'viewer', { client_ids: [clients[0].id] });
  expect(await appsFor(viewer, ALL)).toEqual(appsSeen(APPS, ALL, [clients[0]]));
  expect(await appsFor(viewer, { ...ALL, client_ids: clients[1].id })).toEqual([]);
  expect(await viewer.all(wherePath('Beta'), ALL)).toMatchObject(whereSeen('Beta', ALL, [clients[0]]));

  const other = await newTenant();
  expect(await appsFor(other.admin, ALL)).toEqual([]);
  expectError(await other.admin.send('GET', withQuery(wherePath('Beta'), ALL)), 404, 'not_found');
});

it('sorts by any figure, and exports the same rows in the same order', async () => {
  const figures = ['unique_users', 'active_time_ms', 'session_count'];
  for (const [path, sorts] of [
    ['/analytics/apps', [...figures, 'client_count', 'unapproved_client_count', 'prohibited_client_count']],
    [wherePath('Beta'), [...figures, 'last_seen_date']],
  ]) {
    for (const sort_by of sorts) {
      const rows = await admin.all(path, { ...ALL, sort_by, page_size: 2 });
      const values = rows.map((row) => row[sort_by]);
      expect(values).toEqual(values.toSorted((a, b) => (a < b) - (a > b)));
      const lines = parse(await admin.get(`${path}/export`, { ...ALL, sort_by }), { bom: true, columns: true });
      expect(lines.map((line) => [line.client_name ?? line.canonical_name, line[sort_by]])).toEqual(
        rows.map((row) => [row.client ? `'${row.client.name}` : row.catalog_app.canonical_name, `${row[sort_by]}`]),
      );
    }
  }
});
