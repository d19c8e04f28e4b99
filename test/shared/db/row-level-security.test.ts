import sql, { raw } from 'sql-template-tag';
import { beforeAll, expect, it } from 'vitest';
import { NO_TENANT, transaction } from '../../../shared/db/session.ts';
import { useDatabase } from '../../support/database.ts';
import { newCatalogApp, newClient, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const tenants = {};

beforeAll(async () => {
  for (const name of ['ours', 'theirs']) {
    const tenant = await newTenant();
    await newCatalogApp(tenant.admin, `${name} editor`);
    await tenant.importUsage([report('ann', '2025-03-10', `${name} editor`), report('ann', '2025-03-10', 'mystery')]);
    tenants[name] = tenant;
  }
});

const asOurs = (statement, clientIds = null) =>
  transaction({ partnerId: tenants.ours.partner.id, clientIds, actor: null }, (db) => db.rows(statement));

it('runs the handlers as a role that owns nothing and cannot bypass a policy', async () => {
  const [role] = await asOurs(sql`
    SELECT rolname, rolsuper, rolbypassrls, (SELECT count(*) FROM pg_shdepend WHERE refobjid = r.oid AND deptype = 'o') AS owned
    FROM pg_roles r WHERE rolname = current_user`);
  expect(role).toEqual({ rolname: 'sightline_app', rolsuper: false, rolbypassrls: false, owned: 0 });
});

it("shows a query with no tenant condition none of another partner's rows, in any table", async () => {
  const { partner, client } = tenants.theirs;
  const tables = await asOwner(`
    SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p', 'v')
      AND has_table_privilege('sightline_app', oid, 'SELECT')`);
  const filled = [];
  for (const { relname } of tables) {
    const theirs = sql`SELECT FROM ${raw(relname)} t WHERE t::text ~ ${`${partner.id}|${client.id}`}`;
    if ((await asOwner(theirs.text, theirs.values)).length > 0) filled.push(relname);
    expect(await asOurs(theirs), relname).toEqual([]);
  }
  expect(filled).toEqual(
    expect.arrayContaining(['app_usage_reports', 'usage_app_days', 'users', 'catalog_applications']),
  );
  expect(await asOurs(sql`SELECT client_id FROM app_usage_reports`)).toEqual([{ client_id: tenants.ours.client.id }]);
});

it("hides a partner's other clients too", async () => {
  const neighbour = await newClient(tenants.ours.admin);
  expect(await asOurs(sql`SELECT FROM app_usage_reports`, [neighbour.client.id])).toEqual([]);
  expect(await asOurs(sql`SELECT FROM clients`, [])).toEqual([]);
});

it('shows nothing to the operator, or on a connection whose last tenant has left', async () => {
  await asOurs(sql`SELECT 1`);
  for (const scope of [NO_TENANT, { ...NO_TENANT, clientIds: null, isOperator: true }]) {
    expect(
      await transaction(scope, (db) => db.rows(sql`SELECT id FROM users UNION ALL SELECT id FROM clients`)),
    ).toEqual([]);
  }
});

it("refuses a write into another partner's client or the shared catalog, and a partition read directly", async () => {
  const intrusion = sql`INSERT INTO departments (client_id, name) VALUES (${tenants.theirs.client.id}, 'x')`;
  await expect(asOurs(intrusion)).rejects.toThrow(/row-level security/);
  await expect(asOurs(sql`INSERT INTO catalog_vendors (name) VALUES ('x')`)).rejects.toThrow(/row-level security/);
  await expect(asOurs(sql`SELECT FROM app_usage_reports_2025_03`)).rejects.toThrow(/permission denied/);
});
