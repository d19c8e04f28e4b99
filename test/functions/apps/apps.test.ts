import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newCatalogApp, newClient, newTenant, report } from '../../support/tenants.ts';

useDatabase();

async function tenantWithApps() {
  const tenant = await newTenant();
  const { admin, C } = tenant;
  const vendor = await admin.post('/catalog-vendors', { name: 'Maker' });
  const category = await admin.post('/catalog-categories', { name: 'Drawing tools' });
  const add = async (name, entry, fields?) =>
    admin.post(`${C}/apps`, { catalog_app_id: (await newCatalogApp(admin, name, entry)).id, ...fields });
  const beta = await add('Beta', { vendor_id: vendor.id, category_ids: [category.id] }, { is_approved: true });
  const alpha = await add('alpha', { vendor_id: vendor.id, type: 'browser' }, { is_favorite: true });
  const gamma = await add('Gamma', { category_ids: [category.id] });
  const names = async (query?) =>
    (await admin.all(`${C}/apps`, { page_size: 1, ...query })).map((app) => app.catalog_app.canonical_name).join(' ');
  return { ...tenant, vendor, category, alpha, beta, gamma, names };
}

it('filters apps, and combines filters with AND', async () => {
  const { names, vendor, category } = await tenantWithApps();
  for (const [query, expected] of [
    [{ q: 'ALP' }, 'alpha'],
    [{ q: '%' }, ''],
    [{ type: 'desktop' }, 'Beta Gamma'],
    [{ is_approved: true }, 'Beta'],
    [{ is_approved: false }, 'alpha Gamma'],
    [{ is_favorite: true }, 'alpha'],
    [{ vendor_ids: [vendor.id, randomUUID()] }, 'alpha Beta'],
    [{ category_id: category.id }, 'Beta Gamma'],
    [{ category_ids: category.id, vendor_ids: vendor.id }, 'Beta'],
  ]) {
    expect(await names(query), JSON.stringify(query)).toBe(expected);
  }
});

it('sorts by name in any case, and by time newest first', async () => {
  const { admin, C, names, beta } = await tenantWithApps();
  await admin.patch(`${C}/apps/${beta.id}`, { license_count: 1 });
  expect(await names()).toBe('alpha Beta Gamma');
  expect(await names({ sort_order: 'desc' })).toBe('Gamma Beta alpha');
  expect(await names({ sort_by: 'created_at' })).toBe('Gamma alpha Beta');
  expect(await names({ sort_by: 'updated_at' })).toBe('Beta Gamma alpha');
});

it('adds a catalog app once, also when asked several times at once, and keeps it at first use', async () => {
  const { admin, C, importUsage } = await newTenant();
  const body = { catalog_app_id: (await newCatalogApp(admin, 'Editor')).id, is_approved: true };
  const answers = await Promise.all([1, 2, 3].map(() => admin.send('POST', `${C}/apps`, body)));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  await importUsage([report('ann', '2025-03-10', 'Editor')]);
  expect(await admin.all(`${C}/apps`)).toEqual([
    { ...answers.find(({ status }) => status === 201).body, evidence: ['measured'], last_seen_date: '2025-03-10' },
  ]);
  expectError(await admin.send('POST', `${C}/apps`, { catalog_app_id: randomUUID() }), 404, 'not_found');
});

it('never adds a catalog app that is deleted at the same moment', async () => {
  const { admin, C } = await newTenant();
  for (let round = 0; round < 20; round++) {
    const { id } = await newCatalogApp(admin, `Racer ${round}`);
    const answers = await Promise.all([
      admin.send('POST', `${C}/apps`, { catalog_app_id: id }),
      admin.send('DELETE', `/catalog-apps/${id}`),
    ]);
    expect(['201,409', '404,204']).toContain(answers.map(({ status }) => status).join());
  }
});

it('changes only the fields sent, tells 0 from null, and keeps nothing of a refused change', async () => {
  const { admin, C, importUsage, beta } = await tenantWithApps();
  await importUsage([report('ann', '2025-03-10', 'Beta')]);
  const { ann } = await idsOf(admin, `${C}/users`);
  const path = `${C}/apps/${beta.id}`;
  const fields = { owner_id: ann, license_count: 0, license_monthly_cost_cents: 1250 };
  expect(await admin.patch(path, fields)).toMatchObject({ ...fields, is_approved: true });
  const cleared = await admin.patch(path, { owner_id: null, license_count: null });
  expect(cleared).toMatchObject({ owner_id: null, license_count: null, license_monthly_cost_cents: 1250 });

  expectError(
    await admin.send('PATCH', path, { is_approved: false, owner_id: randomUUID() }),
    404,
    'not_found',
    /User/,
  );
  for (const body of [{ license_count: -1 }, { license_count: 1.5 }, { is_approved: null }]) {
    expectError(await admin.send('PATCH', path, body), 400, 'invalid_request', Object.keys(body)[0]);
  }
  expect(await admin.get(path)).toEqual(cleared);
});

it.each([
  ['approvals', 'is_approved'],
  ['favorites', 'is_favorite'],
])('sets and removes %s in bulk, idempotently, and reports each id once', async (segment, flag) => {
  const { admin, C, names, alpha, beta, gamma } = await tenantWithApps();
  const neighbour = await newClient(admin);
  const theirs = await admin.post(`${neighbour.C}/apps`, { catalog_app_id: alpha.catalog_app.id });
  const app_ids = [gamma.id, theirs.id, alpha.id, beta.id, gamma.id.toUpperCase()];
  for (const [path, expected] of [
    [segment, 'alpha Beta Gamma'],
    [segment, 'alpha Beta Gamma'],
    [`${segment}/remove`, ''],
  ]) {
    expect(await admin.post(`${C}/apps/${path}`, { app_ids })).toMatchObject({
      succeeded: [gamma.id, alpha.id, beta.id],
      failed: [{ id: theirs.id, error: 'not_found' }],
    });
    expect(await names({ [flag]: true })).toBe(expected);
  }
  expect(await admin.get(`${neighbour.C}/apps/${theirs.id}`)).toEqual(theirs);
});

it('takes 1 to 1,000 ids in bulk', async () => {
  const { admin, C } = await newTenant();
  const approve = (length) =>
    admin.send('POST', `${C}/apps/approvals`, { app_ids: Array.from({ length }, () => randomUUID()) });
  expect((await approve(1000)).body.failed).toHaveLength(1000);
  for (const length of [0, 1001]) expectError(await approve(length), 400, 'invalid_request', /app_ids/);
});

it("lists an app's users with their last day of use", async () => {
  const { admin, C, importUsage, beta, gamma } = await tenantWithApps();
  await importUsage([
    report('ann', '2025-01-31', 'Beta'),
    report('ann', '2025-03-01', 'Beta'),
    report('bob', '2025-03-31', 'Beta'),
    report('cy', '2025-04-01', 'alpha'),
  ]);
  const ann = { user_key: 'ann', last_used_date: '2025-03-01' };
  const bob = { user_key: 'bob', last_used_date: '2025-03-31' };
  const path = `${C}/apps/${beta.id}/users`;
  expect(await admin.all(path)).toMatchObject([ann, bob]);
  expect(await admin.all(path, { sort_by: 'last_used_date', page_size: 1 })).toMatchObject([bob, ann]);
  expect(await admin.all(path, { q: 'BO' })).toMatchObject([bob]);
  expect(await admin.all(`${C}/apps/${gamma.id}/users`)).toEqual([]);
});
