import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { useDatabase } from '../../support/database.ts';
import { expectSoundRollups } from '../../support/rollups.ts';
import { newPartner } from '../../support/tenants.ts';
import * as answers from './oracle/answers.ts';
import { rankings, timeseries } from './oracle/bucketed-answers.ts';
import { daysOf } from './oracle/model.ts';
import { createCatalog, play } from './oracle/play.ts';
import { scenario } from './oracle/scenarios.ts';
import * as seats from './oracle/seat-answers.ts';

const database = useDatabase();
let admin: Awaited<ReturnType<typeof newPartner>>['admin'];
let catalogIds: Record<string, string>;

beforeAll(async () => {
  ({ admin } = await newPartner());
  catalogIds = await createCatalog(admin);
});

const pick = (values, question) => values[question.sort % values.length];
const only = (question, ...fields) => Object.fromEntries(fields.map((field) => [field, question[field]]));
const SCOPE = ['range', 'comparison', 'departments', 'granularity'];
const APP_FILTERS = ['approved', 'favorite', 'categories', 'vendors'];

function queryOf({ ids }, question) {
  const idsOf = (names) => names?.map((name) => ids[name]);
  return {
    start_date: question.range.start,
    end_date: question.range.end,
    compare_start_date: question.comparison?.start,
    compare_end_date: question.comparison?.end,
    granularity: question.granularity,
    department_ids: idsOf(question.departments),
    category_ids: idsOf(question.categories),
    vendor_ids: idsOf(question.vendors),
    is_approved: question.approved,
    is_favorite: question.favorite,
    filter: question.filter,
    q: question.q,
    include_zero_rows: question.zeroRows,
  };
}

async function answerOf(path, query) {
  const { period, ...answer } = await admin.get(path, query);
  const { start_date, end_date, compare_start_date = null, compare_end_date = null } = query;
  expect(period).toEqual({ start_date, end_date, compare_start_date, compare_end_date });
  return answer;
}

/** Pages through a list under one of its sorts, and checks its rows and their order. */
async function expectList(path, query, question, sorts, expected) {
  const sort_by = pick(sorts, question);
  const listed = await admin.all(path, { ...query, sort_by, sort_order: question.order, page_size: question.pageSize });
  const rows = listed.map(({ app, category, department, user, ...figures }) => ({
    name: app?.canonical_name ?? user?.username ?? (category ?? department).name,
    ...figures,
  }));
  const byName = (some) => some.toSorted((a, b) => a.name.localeCompare(b.name));
  expect(byName(rows), path).toEqual(byName(expected));

  const keys = rows.map((row) => row[sort_by]?.value ?? row.name.toLowerCase());
  const ascending = keys.toSorted((a, b) => (a < b ? -1 : Number(a > b)));
  const order = question.order ?? (sort_by.endsWith('name') ? 'asc' : 'desc');
  expect(keys, path).toEqual(order === 'asc' ? ascending : ascending.toReversed());
}

const TIME_SORTS = ['active_time_ms', 'avg_time_ms_per_day', 'session_count'];

async function checkAllApps(played, question) {
  const { U, world } = played;
  const sorts = ['canonical_name', 'unique_users', ...TIME_SORTS];
  await expectList(U, queryOf(played, question), question, sorts, answers.list(world, question));

  const filtered = only(question, ...SCOPE, ...APP_FILTERS, 'filter');
  expect(await answerOf(`${U}/summary`, queryOf(played, filtered))).toEqual(answers.summary(world, filtered));

  const plain = only(question, ...SCOPE, ...APP_FILTERS);
  const query = queryOf(played, plain);
  await expectList(
    `${U}/categories`,
    query,
    question,
    ['app_count', 'user_count', 'name'],
    answers.categories(world, plain),
  );
  await expectList(
    `${U}/departments`,
    query,
    question,
    ['user_count', 'app_count', 'name'],
    answers.departments(world, plain),
  );
  await expectList(`${U}/users`, query, question, ['app_count', 'username'], answers.users(world, plain));

  const ranked = JSON.stringify(await answerOf(`${U}/rankings`, query));
  expect(JSON.parse(ranked, (key, value) => (key === 'app' ? value.canonical_name : value))).toEqual(
    rankings(world, plain),
  );
  const series = await answerOf(`${U}/timeseries`, queryOf(played, { ...plain, comparison: undefined }));
  expect(series.data).toEqual(timeseries(world, plain));
}

async function checkOneApp(played, question) {
  const { C, appIds, world } = played;
  const app = pick(world.apps, question);
  if (!app) return;
  const path = `${C}/analytics/apps/${appIds[app.name]}`;
  const scoped = only(question, ...SCOPE);
  const query = queryOf(played, scoped);
  expect(await answerOf(`${path}/utilization`, query)).toMatchObject(answers.appFigures(world, scoped, app));
  const sorts = [...TIME_SORTS, 'days_active', 'username'];
  await expectList(`${path}/utilization/users`, query, question, sorts, answers.appUsers(world, scoped, app));

  const short = {
    departments: question.departments,
    range: { ...question.range, end: daysOf(question.range).slice(0, 90).at(-1) },
  };
  const metric = pick(['user-count', 'active-time', 'session-count'], question);
  const { data } = await answerOf(`${path}/activity`, { ...queryOf(played, short), metric });
  expect(data).toEqual(answers.appActivity(world, short, app, metric));
}

async function checkAiViews(played, question) {
  const { C, world } = played;
  const query = queryOf(played, only(question, ...SCOPE));
  const route = pick(['users', 'recent', 'departments'], question);
  const path = `${C}/analytics/apps/ai/${route}`;
  const view = {
    ...only(question, ...SCOPE),
    categories: ['AI'],
    filter: route === 'recent' ? 'discovered' : undefined,
  };
  const apps = answers.list(world, view).map(({ unique_users, ...row }) => ({ ...row, user_count: unique_users }));
  await expectList(
    path,
    query,
    question,
    ['user_count'],
    route === 'departments' ? answers.departments(world, view) : apps,
  );
  expect(await answerOf(`${path}/summary`, query)).toEqual(answers.summary(world, view));
}

async function checkSeats(played, question) {
  const { C, appIds, world, clientId } = played;
  const { range } = question;
  const filtered = only(question, 'range', ...APP_FILTERS);
  const listed = await admin.all(`${C}/analytics/apps/licenses`, {
    ...queryOf(played, filtered),
    page_size: question.pageSize,
  });
  const rows = listed.map(({ app, ...row }) => [app.canonical_name, row]);
  expect(Object.fromEntries(rows)).toEqual(seats.licenses(world, filtered));

  const overview = await admin.all('/analytics/clients', { ...queryOf(played, { range }), client_ids: clientId });
  expect(overview).toMatchObject([seats.overview(world, range)]);

  const app = pick(world.apps, question);
  if (!app) return;
  const scoped = only(question, 'range', 'departments');
  const idle = await admin.all(`${C}/analytics/apps/${appIds[app.name]}/licenses/idle-users`, queryOf(played, scoped));
  expect(Object.fromEntries(idle.map(({ user, ...row }) => [user.user_key, row]))).toEqual(
    seats.idleUsers(world, scoped, app),
  );
  const path = `${C}/analytics/apps/${appIds[app.name]}/licenses/seats`;
  const held = await admin.all(path, { ...queryOf(played, { range }), page_size: question.pageSize });
  expect(Object.fromEntries(held.map(({ user, ...row }) => [user.user_key, row]))).toEqual(
    seats.seats(world, range, app),
  );
  expect(await admin.get(path, queryOf(played, { range }))).toMatchObject(seats.coverage(world, range, app));
}

/** Leaves every fourth month, the apps of one person and some months of departments to the rollups, so that a range mixes both. */
async function digestMostMonths(clientId) {
  await database.asOwner(
    `SELECT digest_month($1, month, 2) FROM (SELECT DISTINCT month FROM usage_app_months WHERE client_id = $1) used
     WHERE date_part('month', month)::integer % 4 > 0`,
    [clientId],
  );
  await database.asOwner(
    `SELECT digest_group($1, month, members) FROM groups_of_client($1), digested_months
     WHERE client_id = $1 AND date_part('month', month)::integer % 5 > 0`,
    [clientId],
  );
}

it('agrees with a brute-force oracle on every aggregate, however the reports arrive', {
  timeout: 180_000,
}, async () => {
  const property = fc.asyncProperty(scenario, async (generated) => {
    const played = await play(admin, catalogIds, generated);
    for (const [at, question] of generated.questions.entries()) {
      if (at === 1) await digestMostMonths(played.clientId);
      await Promise.all([checkAllApps, checkOneApp, checkAiViews, checkSeats].map((check) => check(played, question)));
    }
  });
  const [sample] = fc.sample(scenario, { seed: 1, numRuns: 1 });
  const emptyClient = { ...sample, reports: [], added: [] };
  const { SEED = 20_240_229, RUNS = 20 } = process.env;
  await fc.assert(property, {
    seed: Number(SEED),
    numRuns: Number(RUNS),
    examples: [[emptyClient]],
    endOnFailure: true,
  });
  await expectSoundRollups(database);
});
