import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { useDatabase } from '../../support/database.ts';
import { newCatalogApp, newClient, newPartner, report } from '../../support/tenants.ts';
import * as answers from './oracle/answers.ts';
import { distinct, standingTotals } from './oracle/model.ts';
import { APPS, DEPARTMENTS, scenario } from './oracle/scenarios.ts';

const { asOwner } = useDatabase();
let admin: Awaited<ReturnType<typeof newPartner>>['admin'];
const ids = {};

beforeAll(async () => {
  ({ admin } = await newPartner());
  ids.AI = (await admin.all('/catalog-categories')).find((category) => category.name === 'AI').id;
  for (const name of ['Work', 'Talk']) ids[name] = (await admin.post('/catalog-categories', { name })).id;
  for (const name of ['North', 'South']) ids[name] = (await admin.post('/catalog-vendors', { name })).id;
  for (const { name, categories, vendor } of APPS) {
    const fields = { category_ids: categories.map((category) => ids[category]), vendor_id: ids[vendor] };
    ids[name] = (await newCatalogApp(admin, name, fields)).id;
  }
});

function onTheWire({ user, day, app, signal, ms, sessions, spelling }) {
  const signals = {
    process: [app, `C:\\Apps\\${app.toUpperCase()}.exe`],
    home: [`https://${app}.test`, `http://www.${app}.test:8080/?q=1`],
    page: [`https://eu.${app}.test/page`, `https://EU.${app}.test./page#top`],
  };
  return report(spelling ? ` ${user.toUpperCase()}` : user, day, signals[signal][spelling], ms, sessions);
}

async function play({ reports, batchSize, members, approved, favorites }) {
  const tenant = await newClient(admin);
  const batches = Map.groupBy(reports, (each, at) => `${each.source} ${Math.floor(at / batchSize)}`);
  await Promise.all([...batches.values()].map((batch) => tenant.importUsage(batch.map(onTheWire), batch[0].source)));

  const rows = standingTotals(reports);
  const world = {
    rows,
    users: distinct(rows.map((row) => row.user)),
    departments: DEPARTMENTS.map((name, at) => ({ name, members: members[at] })),
    apps: APPS.filter(({ name }) => rows.some((row) => row.app === name)).map((app) => ({
      ...app,
      approved: approved.includes(app.name),
      favorite: favorites.includes(app.name),
    })),
  };
  const clientId = tenant.client.id;
  for (const app of world.apps) {
    await asOwner('UPDATE apps SET is_approved = $1, is_favorite = $2 WHERE client_id = $3 AND catalog_app_id = $4', [
      app.approved,
      app.favorite,
      clientId,
      ids[app.name],
    ]);
  }
  for (const { name, members } of world.departments) {
    [{ id: ids[name] }] = await asOwner('INSERT INTO departments (client_id, name) VALUES ($1, $2) RETURNING id', [
      clientId,
      name,
    ]);
    await asOwner(
      'INSERT INTO user_departments SELECT client_id, id, $1 FROM users WHERE client_id = $2 AND user_key = ANY ($3)',
      [ids[name], clientId, members],
    );
  }
  return { ...tenant, world };
}

function queryOf(question) {
  const idsOf = (names) => names?.map((name) => ids[name]);
  return {
    start_date: question.range.start,
    end_date: question.range.end,
    compare_start_date: question.comparison?.start,
    compare_end_date: question.comparison?.end,
    department_ids: idsOf(question.departments),
    category_ids: idsOf(question.categories),
    vendor_ids: idsOf(question.vendors),
    is_approved: question.approved,
    is_favorite: question.favorite,
    filter: question.filter,
  };
}

const SORTS = ['canonical_name', 'unique_users', 'active_time_ms', 'avg_time_ms_per_day', 'session_count'];
const byName = (rows) => Object.fromEntries(rows.map((row) => [row.name, row]));

it('agrees with a brute-force oracle, however the reports arrive', async () => {
  const property = fc.asyncProperty(scenario, async (played) => {
    const { U, world } = await play(played);
    for (const question of played.questions) {
      const { period: _, ...summary } = await admin.get(`${U}/summary`, queryOf(question));
      expect(summary).toEqual(answers.summary(world, question));

      const sort_by = SORTS[question.sort % SORTS.length];
      const paging = { sort_by, sort_order: question.order, page_size: question.pageSize };
      const listed = await admin.all(U, {
        ...queryOf(question),
        ...paging,
        q: question.q,
        include_zero_rows: question.zeroRows,
      });
      const rows = listed.map(({ app, ...figures }) => ({ name: app.canonical_name, ...figures }));
      const expected = answers.list(world, question);
      expect(rows).toHaveLength(expected.length);
      expect(byName(rows)).toEqual(byName(expected));

      const keys = rows.map((row) => row[sort_by]?.value ?? row.name.toLowerCase());
      const ascending = keys.toSorted((a, b) => (a < b ? -1 : Number(a > b)));
      const order = question.order ?? (sort_by === 'canonical_name' ? 'asc' : 'desc');
      expect(keys).toEqual(order === 'asc' ? ascending : ascending.toReversed());
    }
  });
  await fc.assert(property, { seed: 20_240_229, numRuns: 25, endOnFailure: true });
});
