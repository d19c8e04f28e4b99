import pg from 'pg';
import { beforeAll, expect, it, vi } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { useIssuer } from '../../support/issuer.ts';
import { document } from '../../support/openapi-check.ts';
import { idsOf, newCatalogApp, newClient, newKey, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const { newStaff } = useIssuer();
const cast = {};

beforeAll(async () => {
  const { admin, C, importUsage } = await newTenant();
  await newCatalogApp(admin, 'Editor');
  await importUsage([{ ...report('ann', '2025-03-10', 'Editor'), username: 'Ann' }]);
  const { ann } = await idsOf(admin, `${C}/users`);
  const app = `${C}/apps/${(await idsOf(admin, `${C}/apps`)).Editor}`;
  const technician = await newStaff(admin, 'technician');
  await technician.patch(app, { is_approved: true, owner_id: ann });
  Object.assign(cast, { admin, technician, viewer: await newKey(admin, 'viewer'), C, app, ann });
});

async function countQueries(request) {
  const query = vi.spyOn(pg.Client.prototype, 'query');
  const response = await request();
  const queries = query.mock.calls.length;
  query.mockRestore();
  return { queries, response };
}

it('hides who made and changed a record until it is asked for, in either spelling', async () => {
  const { admin, technician, app } = cast;
  const plain = await admin.get(app);
  expect(Object.keys(plain).filter((field) => /_by|summary|deleted/.test(field))).toEqual([]);
  for (const include of ['approved_by', 'approvedBy', 'approved_by,approvedBy']) {
    expect(await admin.get(app, { include })).toEqual({
      ...plain,
      approved_by_id: technician.id,
      approved_by_summary: { id: technician.id, name: 'The technician', email: technician.email },
    });
  }
});

it('shows an email address to admins only', async () => {
  const { technician, app } = cast;
  const { updated_by_summary } = await technician.get(app, { include: 'updated_by' });
  expect(updated_by_summary).toEqual({ id: technician.id, name: 'The technician' });
});

it('shows a key under its name, even once revoked, and no one as null', async () => {
  const { admin, C } = cast;
  const key = await newKey(admin, 'technician');
  const { id } = await key.post(`${C}/departments`, { name: 'Sales' });
  await admin.delete(`/api-keys/${key.id}`);
  const department = await admin.get(`${C}/departments/${id}`, { include: 'created_by' });
  expect(department.created_by_summary).toEqual({ id: key.id, name: 'technician key' });

  const catalog_app_id = (await newCatalogApp(admin, 'Unowned')).id;
  const app = await admin.post(`${C}/apps?include=owner,approved_by`, { catalog_app_id });
  expect(app).toMatchObject({ owner_summary: null, approved_by_id: null, approved_by_summary: null });
});

it('shows a viewer the owner, but no staff', async () => {
  const { viewer, app, ann } = cast;
  expect((await viewer.get(app, { include: 'owner' })).owner_summary).toEqual({ id: ann, name: 'Ann' });
  for (const include of ['created_by', 'updatedBy', 'owner,approved_by']) {
    expectError(await viewer.send('GET', `${app}?include=${include}`), 403, 'include_forbidden_field');
  }
});

it('refuses a nested, unknown or fourth include with no query but that for the caller', async () => {
  const { admin, app, C } = cast;
  for (const [path, code] of [
    [`${app}?include=createdBy.team`, 'include_depth_exceeded'],
    [`${app}?include=created_by,updated_by,approved_by,owner`, 'include_not_allowed'],
    [`${app}?include=deleted_by`, 'include_not_allowed'],
    [`${C}?include=owner`, 'include_not_allowed'],
    ['/api-keys?include=created_by', 'include_not_allowed'],
  ]) {
    const { queries, response } = await countQueries(() => admin.send('GET', path));
    expectError(response, 400, code);
    expect(queries).toBe(1);
  }
});

it('costs one query for each include, for 1 row as for 200', async () => {
  const { admin, partner } = await newTenant();
  const { client, C } = await newClient(admin);
  await asOwner(
    `WITH seeds AS (SELECT n, gen_random_uuid() AS id FROM generate_series(1, 200) n),
       staff AS (INSERT INTO partner_users (id, partner_id, email, display_name, role)
                 SELECT id, $1, n || '@example.com', n, 'technician' FROM seeds),
       people AS (INSERT INTO users (id, client_id, user_key, username, bit_index) SELECT id, $2, n, n, n FROM seeds),
       entries AS (INSERT INTO catalog_applications (id, partner_id, canonical_name, type)
                   SELECT id, $1, n, 'desktop' FROM seeds)
     INSERT INTO apps (client_id, catalog_app_id, owner_id, created_by_id, updated_by_id) SELECT $2, id, id, id, id FROM seeds`,
    [partner.id, client.id],
  );
  const list = (page_size, include) => countQueries(() => admin.get(`${C}/apps`, { page_size, include }));
  const all = await list(200, 'created_by,updated_by,owner');
  expect(all.response.data).toHaveLength(200);
  for (const { catalog_app, created_by_summary, owner_summary } of all.response.data) {
    expect([created_by_summary.name, owner_summary.name]).toEqual([
      catalog_app.canonical_name,
      catalog_app.canonical_name,
    ]);
  }
  expect((await list(1, 'created_by,updated_by,owner')).queries).toBe(all.queries);
  expect((await list(200, 'owner')).queries).toBe(all.queries - 2);
});

it("states each endpoint's includes, their limit and their shapes in OpenAPI", () => {
  const stamps = ['created_by', 'updated_by'];
  const C = '/v2/clients/{client_id}';
  for (const [resource, list, item, names] of [
    ['Client', '/v2/clients', C, stamps],
    ['User', `${C}/users`, `${C}/users/{user_id}`, stamps],
    ['Department', `${C}/departments`, `${C}/departments/{department_id}`, stamps],
    ['App', `${C}/apps`, `${C}/apps/{app_id}`, [...stamps, 'approved_by', 'owner']],
  ]) {
    for (const operation of [document.paths[list].get, document.paths[item].get, document.paths[item].patch]) {
      const include = operation.parameters.find(({ name }) => name === 'include');
      expect(include.schema, operation.operationId).toMatchObject({ maxItems: 3, items: { enum: names } });
    }
    for (const name of names) {
      expect(JSON.stringify(document.components.schemas[resource].properties[`${name}_summary`])).toContain('/Summary');
    }
  }
});
