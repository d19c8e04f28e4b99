import sql, { raw } from 'sql-template-tag';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { NO_TENANT, transaction } from '../../../shared/db/session.ts';
import { useDatabase } from '../../support/database.ts';
import { newClient } from '../../support/tenants.ts';
import { filledTenant, TODAY } from '../../sweep/tenant.ts';

const { asOwner } = useDatabase();

/** Every other table that the application can read must hold a row of each tenant, or its policy goes untried. */
const TENANT_FREE = ['agent_releases'];

/** These name a client, but belong to its partner as a whole. */
const PARTNER_WIDE = ['audit_log'];

const OPERATOR = { ...NO_TENANT, clientIds: null, isOperator: true };

let [ours, theirs, theirSibling] = [];

beforeAll(async () => {
  [ours, theirs] = [await filledTenant({ asOwner }), await filledTenant({ asOwner })];
  theirSibling = await filledTenant({ asOwner }, theirs);
});

const scopeOf = ({ ids }, clientIds = null) => ({ partnerId: ids.partner_id, clientIds, actor: null });
const inScope = (scope, statement) => transaction(scope, (db) => db.rows(statement));
const asOurs = (statement, clientIds = null) => inScope(scopeOf(ours, clientIds), statement);

async function readableTables(): Promise<string[]> {
  const tables = await asOwner(`
    SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p', 'v', 'm')
      AND has_any_column_privilege('sightline_app', oid, 'SELECT') ORDER BY 1`);
  return tables.map(({ relname }) => relname).filter((name) => !TENANT_FREE.includes(name));
}

/** A query with no tenant condition of its own, for the rows that hold any of these ids. */
const rowsNaming = (table: string, ...ids: string[]) =>
  sql`SELECT FROM ${raw(table)} t WHERE t::text ~ ${ids.join('|')}`;

async function faultsOf(table: string) {
  const { partner_id, client_id, actor_id } = theirs.ids;
  const all = rowsNaming(table, partner_id, client_id, actor_id);
  const stored = (await asOwner(all.text, all.values)).length;
  if (stored === 0) return ['holds no row of the other tenant: add one in filledTenant'];
  const seen = async (scope, statement = all) => (await inScope(scope, statement)).length;
  const neighbour = scopeOf(theirs, [theirSibling.ids.client_id]);
  return [
    (await seen(scopeOf(theirs))) !== stored && 'hides rows from their own tenant',
    (await seen(scopeOf(ours))) > 0 && 'is open to another partner',
    !PARTNER_WIDE.includes(table) &&
      (await seen(neighbour, rowsNaming(table, client_id))) > 0 &&
      'is open to another client',
    table !== 'partners' && (await seen(OPERATOR)) > 0 && 'is open to the operator',
    (await seen(NO_TENANT)) > 0 && 'is open without a tenant',
  ].filter(Boolean);
}

async function faults() {
  const found = [];
  for (const table of await readableTables())
    found.push(...(await faultsOf(table)).map((fault) => `${table} ${fault}`));
  return found;
}

it('runs the handlers as a role that owns nothing and cannot bypass a policy', async () => {
  const [role] = await asOurs(sql`
    SELECT rolname, rolsuper, rolbypassrls, (SELECT count(*) FROM pg_shdepend WHERE refobjid = r.oid AND deptype = 'o') AS owned
    FROM pg_roles r WHERE rolname = current_user`);
  expect(role).toEqual({ rolname: 'sightline_app', rolsuper: false, rolbypassrls: false, owned: 0 });
});

it("shows a tenant's rows to that tenant alone, in every table", async () => {
  expect(await faults()).toEqual([]);
  expect(await asOurs(sql`SELECT DISTINCT client_id FROM app_usage_reports`)).toEqual([
    { client_id: ours.ids.client_id },
  ]);
});

it('catches an empty table, and a policy that is dropped, switched off or too wide', async () => {
  const tables = ['bad_dropped', 'bad_empty', 'bad_off', 'bad_wide'];
  onTestFinished(() => asOwner(`DROP TABLE IF EXISTS ${tables}`));
  for (const table of tables) {
    await asOwner(`
      CREATE TABLE ${table} AS SELECT id AS client_id, partner_id FROM clients;
      CALL setup.protect_by_client('${table}', 'SELECT')`);
  }
  await asOwner(`
    DROP POLICY tenant ON bad_dropped;
    TRUNCATE bad_empty;
    ALTER TABLE bad_off DISABLE ROW LEVEL SECURITY;
    ALTER POLICY tenant ON bad_wide USING (partner_id = scope_partner())`);
  expect(await faults()).toEqual([
    'bad_dropped hides rows from their own tenant',
    'bad_empty holds no row of the other tenant: add one in filledTenant',
    'bad_off is open to another partner',
    'bad_off is open to another client',
    'bad_off is open to the operator',
    'bad_off is open without a tenant',
    'bad_wide is open to another client',
  ]);
});

it("hides a partner's other clients too", async () => {
  const neighbour = await newClient(ours.admin);
  expect(await asOurs(sql`SELECT FROM app_usage_reports`, [neighbour.client.id])).toEqual([]);
  expect(await asOurs(sql`SELECT FROM clients`, [])).toEqual([]);
});

it('shows nothing to the operator, or on a connection whose last tenant has left', async () => {
  await asOurs(sql`SELECT 1`);
  for (const scope of [NO_TENANT, OPERATOR]) {
    expect(
      await transaction(scope, (db) => db.rows(sql`SELECT id FROM users UNION ALL SELECT id FROM clients`)),
    ).toEqual([]);
  }
});

it("refuses a write into another partner's client or the shared catalog, and a partition read directly", async () => {
  const intrusion = sql`INSERT INTO departments (client_id, name) VALUES (${theirs.ids.client_id}, 'x')`;
  await expect(asOurs(intrusion)).rejects.toThrow(/row-level security/);
  await expect(asOurs(sql`INSERT INTO catalog_vendors (name) VALUES ('x')`)).rejects.toThrow(/row-level security/);
  const partition = raw(`app_usage_reports_${TODAY.slice(0, 7).replace('-', '_')}`);
  await expect(asOurs(sql`SELECT FROM ${partition}`)).rejects.toThrow(/permission denied/);
});

it('refuses to add usage to another client, though that routine runs as the owner', async () => {
  const addTo = (clientId, { user_id, app_id }) =>
    sql`SELECT add_usage(${clientId}, ARRAY[(${user_id}::uuid, 0, ${app_id}::uuid, ${TODAY}::date, 7, 7)::usage_change])`;
  const theirMonths = () => asOwner('SELECT * FROM usage_user_months WHERE client_id = $1', [theirs.ids.client_id]);
  const before = await theirMonths();
  await expect(asOurs(addTo(theirs.ids.client_id, theirs.ids))).rejects.toMatchObject({ code: '42501' });
  await expect(asOurs(addTo(ours.ids.client_id, ours.ids), [])).rejects.toMatchObject({ code: '42501' });
  await asOurs(addTo(ours.ids.client_id, theirs.ids));
  expect(await theirMonths()).toEqual(before);
});

it.each([
  [
    'describe_usage',
    ({ client_id }) => sql`SELECT FROM describe_usage(${client_id}) WHERE user_count > 0 OR last_day IS NOT NULL`,
  ],
  ['app_totals', ({ client_id }) => sql`SELECT FROM app_totals(${client_id}, '{}', '{}', '{}', ${[TODAY]}, NULL, 8)`],
  [
    'app_user_sets',
    ({ client_id }) => sql`SELECT FROM app_user_sets(${client_id}, '{}', '{}', '{}', ${[TODAY]}, NULL, 8)`,
  ],
  ['count_working_days', ({ client_id }) => sql`SELECT WHERE count_working_days(${client_id}, ${TODAY}, ${TODAY}) > 0`],
  ['first_use_of_apps', ({ client_id }) => sql`SELECT FROM json_each(first_use_of_apps(${client_id}))`],
  [
    'known_to_client',
    ({ client_id }) => sql`SELECT WHERE known_to_client(${client_id}, '', NULL, '{}', '{}', '{}') IS NOT NULL`,
  ],
])('shows nothing of another client through %s, which runs as the owner', async (_, ask) => {
  expect(await inScope(scopeOf(theirs), ask(theirs.ids))).not.toEqual([]);
  expect(await asOurs(ask(theirs.ids))).toEqual([]);
  expect(await inScope(scopeOf(theirs, [theirSibling.ids.client_id]), ask(theirs.ids))).toEqual([]);
});

it.each([
  [
    'member_totals',
    (client, { user_id }) =>
      sql`SELECT FROM member_totals(${client}, ${[user_id]}, ARRAY[month_of(${TODAY})], ${[TODAY]}, ${[TODAY]}, NULL)`,
  ],
  [
    "a user's activity_by_day",
    (client, { user_id }) =>
      sql`SELECT WHERE activity_by_day(${client}, ${user_id}, NULL, ${TODAY}, ARRAY[now()]) IS NOT NULL`,
  ],
  [
    "a device's activity_by_day",
    (client, { device_id }) =>
      sql`SELECT WHERE activity_by_day(${client}, NULL, ${device_id}, ${TODAY}, ARRAY[now()]) IS NOT NULL`,
  ],
  [
    'store_pages',
    (client, ids) => sql`SELECT FROM store_pages(${client}, ${ids.usage_source_id}, '{}', '{}') WHERE is_stored`,
  ],
])("reaches no other client's rows through %s, whichever client is named", async (_, ask) => {
  const { ids } = theirSibling;
  expect(await inScope(scopeOf(theirs), ask(ids.client_id, ids))).not.toEqual([]);
  expect(await asOurs(ask(ids.client_id, ids))).toEqual([]);
  expect(await asOurs(ask(ours.ids.client_id, ids))).toEqual([]);
});
