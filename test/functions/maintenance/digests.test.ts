import pg from 'pg';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { digestDepartments } from '../../../functions/maintenance/daily/digest-departments.ts';
import { digestMonths } from '../../../functions/maintenance/daily/digest-months.ts';
import { handler } from '../../../functions/maintenance/handler.ts';
import { localDay } from '../../../shared/calendar.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newTenant, report } from '../../support/tenants.ts';

const { asOwner, ownerUrl } = useDatabase();
const RANGE = { start_date: '2025-03-10', end_date: '2025-04-20' };
const DIGESTS = ['digested_months', 'digest_edges', 'digest_people', 'digest_groups'];

beforeAll(() => {
  process.env.OWNER_DATABASE_URL = ownerUrl;
});

async function connect() {
  const owner = new pg.Client(ownerUrl);
  await owner.connect();
  onTestFinished(() => owner.end());
  return owner;
}

async function digest(appDays = 1, until = Infinity) {
  const owner = await connect();
  const months = await digestMonths(owner, until, { appDays, people: 1 });
  await digestDepartments(owner, until, 1);
  return months;
}

/** Both edges of RANGE have usage on either side. */
async function seeded() {
  const tenant = await newTenant();
  const { admin, C, U, client } = tenant;
  await tenant.importUsage([
    ...['2025-03-05', '2025-03-15', '2025-04-15', '2025-04-25'].map((day) => report('ann', day, 'Slack', 100, 1)),
    report('cy', localDay('UTC'), 'Slack', 1, 1),
  ]);
  await tenant.importUsage([report('bob', '2025-03-15', 'Slack', 10, 1)], 'second');
  const { Slack } = await idsOf(admin, `${C}/apps`);
  const users = await idsOf(admin, `${C}/users`);
  const sales = await admin.post(`${C}/departments`, { name: 'Sales' });
  const joinSales = (key) => admin.post(`${C}/departments/${sales.id}/members`, { user_ids: [users[key]] });
  await joinSales('ann');
  const rowsIn = async (table, columns = '*') =>
    asOwner(`SELECT ${columns} FROM ${table} WHERE client_id = $1 ORDER BY 1`, [client.id]);
  return {
    ...tenant,
    rowsIn,
    users,
    joinSales,
    months: async () => (await rowsIn('digested_months', `to_char(month, 'MM') AS mm`)).map((row) => row.mm),
    verify: async () => (await handler({ task: 'verify-rollups', client_id: client.id })).damage,
    async figures() {
      const [app] = await admin.all(U, RANGE);
      const people = await admin.all(`${C}/analytics/apps/${Slack}/utilization/users`, RANGE);
      const [inSales] = await admin.all(U, { ...RANGE, department_ids: sales.id });
      const times = people.map((row) => [row.user.user_key, row.active_time_ms.value]);
      return {
        users: app.unique_users.value,
        ms: app.active_time_ms.value,
        sales: inSales.active_time_ms.value,
        ...Object.fromEntries(times),
      };
    },
  };
}

const AT_FIRST = { users: 2, ms: 210, sales: 200, ann: 200, bob: 10 };

it('digests the past months that are large enough, as time allows, and changes no answer', async () => {
  const t = await seeded();
  expect([await digest(3), await digest(1, 0), await t.figures()]).toEqual([0, 0, AT_FIRST]);
  expect([await digest(2), await digest(1)]).toEqual([2, 0]);
  expect([await t.months(), await t.figures(), await t.verify()]).toEqual([['03', '04'], AT_FIRST, []]);
});

it.each([
  [
    'a late report',
    (t) => t.importUsage([report('cy', '2025-03-31', 'Slack', 5, 1)]),
    { users: 3, ms: 215, sales: 200, ann: 200, bob: 10, cy: 5 },
  ],
  [
    'an erasure',
    (t) => t.admin.send('POST', `${t.C}/users/${t.users.bob}/erase`),
    { users: 1, ms: 200, sales: 200, ann: 200 },
  ],
  [
    'a merge',
    (t) => t.admin.post(`${t.C}/users/${t.users.ann}/merge`, { user_id: t.users.bob }),
    { users: 1, ms: 210, sales: 210, ann: 210 },
  ],
])("drops a month's digests with %s, which shows at once", async (_, change, expected) => {
  const t = await seeded();
  await digest();
  await change(t);
  expect([await t.months(), await t.figures(), await t.verify()]).toEqual([['04'], expected, []]);
  await digest();
  expect([await t.months(), await t.figures(), await t.verify()]).toEqual([['03', '04'], expected, []]);
});

function someoneWaits() {
  const waits = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
  return expect.poll(() => asOwner(waits)).toHaveLength(1);
}

/** Calls the routine while a writer holds the usage lock, and lets the writer commit once the routine waits. */
async function whileLocked({ client }, change, routine) {
  const writer = await connect();
  await writer.query(`BEGIN; SELECT take_lock('${client.id}', 1000)`);
  await writer.query(change, [client.id]);
  const made = asOwner(`SELECT ${routine} AS is_made`, [client.id]);
  await someoneWaits();
  await writer.query('COMMIT');
  return (await made)[0].is_made;
}

it('stores nothing of a month that is written to while it is digested', async () => {
  const t = await seeded();
  const write = 'UPDATE usage_app_months SET days = days WHERE client_id = $1';
  expect(await whileLocked(t, write, `digest_month($1, '2025-03-01', 1)`)).toBe(false);
  for (const table of DIGESTS) expect(await t.rowsIn(table)).toEqual([]);
});

it("follows a change of a department's members at once, and replaces its digests in the next run", async () => {
  const t = await seeded();
  await digest();
  const [before] = await t.rowsIn('digest_groups', 'DISTINCT group_key');
  await t.joinSales('bob');
  expect([await t.figures(), await t.verify()]).toEqual([{ ...AT_FIRST, sales: 210 }, []]);

  const owner = await connect();
  expect([await digestDepartments(owner, 0, 1), await digestDepartments(owner, Infinity, 3)]).toEqual([0, 0]);
  expect(await digestDepartments(owner, Infinity, 2)).toBe(2);
  expect(await t.rowsIn('digest_groups', 'DISTINCT group_key')).toEqual([expect.not.objectContaining(before)]);
  expect([await t.figures(), await t.verify()]).toEqual([{ ...AT_FIRST, sales: 210 }, []]);
});

it.each([
  ['written to', 'UPDATE usage_app_months SET days = days WHERE client_id = $1'],
  ['left without digests', `SELECT forget_digests($1, '{2025-03-01}')`],
])('stores nothing of a group whose month is %s meanwhile', async (_, change) => {
  const t = await seeded();
  await digestMonths(await connect(), Infinity, { appDays: 1, people: 1 });
  const made = await whileLocked(t, change, `digest_group($1, '2025-03-01', '{${t.users.ann}}')`);
  expect([made, await t.rowsIn('digest_groups')]).toEqual([false, []]);
});

it('lets two runs digest at once', async () => {
  const t = await seeded();
  const first = await connect();
  await first.query(`BEGIN; SELECT digest_month('${t.client.id}', '2025-03-01', 1)`);
  const second = asOwner(`SELECT digest_month($1, '2025-03-01', 1) AS is_made`, [t.client.id]);
  await someoneWaits();
  await first.query('COMMIT');
  expect([await second, await t.months(), await t.verify()]).toEqual([[{ is_made: false }], ['03'], []]);
});

it("makes a month's digests again after a write that did not drop them", async () => {
  const t = await seeded();
  await digest();
  await asOwner(`
    UPDATE usage_app_days SET active_ms = active_ms + 7 WHERE client_id = '${t.client.id}' AND day = '2025-04-15';
    UPDATE usage_app_months SET active_ms = active_ms + 7 WHERE client_id = '${t.client.id}' AND month = '2025-04-01'`);
  expect([await digest(), (await t.figures()).ms]).toEqual([1, 217]);
});

it.each([
  ['digest_edges', 'active_ms = 1', { ms: 2 }],
  ['digest_people', `people = '[0,1,1,1]'`, { ann: 2 }],
  ['digest_groups', `running_ms = '{1,2}'`, { sales: 2 }],
])('answers from %s, whose damage verify finds and a rebuild mends', async (table, change, damaged) => {
  const t = await seeded();
  await digest();
  await asOwner(`UPDATE ${table} SET ${change} WHERE client_id = $1`, [t.client.id]);
  expect(await t.figures()).toMatchObject(damaged);
  expect(await t.verify()).toMatchObject([{ table }, { table }]);
  await handler({ task: 'rebuild-rollups', client_id: t.client.id });
  expect([await t.figures(), await t.verify()]).toEqual([AT_FIRST, []]);
});

it('purges them with their client', async () => {
  const t = await seeded();
  await digest();
  expect((await t.admin.send('DELETE', `${t.C}?purge=true`)).status).toBe(204);
  for (const table of DIGESTS) expect(await t.rowsIn(table)).toEqual([]);
});
