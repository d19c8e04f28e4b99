import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { loadDemo } from '../../../local/demo/load-demo.ts';
import { dispatchTo } from '../../../local/gateway/dispatch.ts';
import { lambdaContext } from '../../../local/gateway/event.ts';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { caller } from '../../support/api.ts';
import { OPERATOR_TOKEN } from '../../support/constants.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf } from '../../support/tenants.ts';

const DAY_MS = 86_400_000;
const database = useDatabase();
const directory = mkdtempSync(join(tmpdir(), 'sightline-demo-'));
const dispatch = dispatchTo(async (name, event) => {
  const { handler } = await import(`../../../functions/${name}/handler.ts`);
  return handler(event, lambdaContext(name, 28_000));
});

let admin: ReturnType<typeof caller>;
let C: string;
async function load(through = dispatch) {
  const access = await loadDemo({ directory, database, operatorToken: OPERATOR_TOKEN, dispatch: through }, () => {});
  [admin, C] = [caller(access.admin_token), `/clients/${access.client_id}`];
}

beforeAll(async () => {
  for (const path of ['/departments', '/apps', '/seats', '/notes', '/enroll', '/heartbeats']) {
    const losingAnswer = async (request) => {
      const response = await dispatch(request);
      if (request.method === 'POST' && request.target.endsWith(path)) throw new Error('interrupted');
      return response;
    };
    await expect(load(losingAnswer)).rejects.toThrow('interrupted');
  }
  await load();
});
afterEach(() => vi.useRealTimers());
afterAll(() => rmSync(directory, { recursive: true }));

it('has departments, devices and a token, each once despite interruptions', async () => {
  const users = await admin.all(`${C}/users`);
  expect(new Set(users.map((user) => user.departments.length))).toEqual(new Set([1, 2]));
  expect(await admin.all(`${C}/departments`)).toHaveLength(7);
  expect(await admin.get(`${C}/devices/summary`)).toMatchObject({ active: 25, inactive: 1, pending: 1 });
  expect((await admin.get(C)).enrollment_token).not.toBeNull();
  expect(
    await database.asOwner('SELECT FROM app_history WHERE comment IS NOT NULL GROUP BY app_id HAVING count(*) > 1'),
  ).toEqual([]);
});

it('has wasted seats, one over-used app and one without a price', async () => {
  const today = localDay('America/New_York');
  const rows = await admin.all(`${C}/analytics/apps/utilization`, { start_date: addDays(today, -29), end_date: today });
  const users = new Map(rows.map((row) => [row.app.id, row.unique_users.value]));
  const licensed = (await admin.all(`${C}/apps`)).filter((app) => app.license_count !== null);
  const names = (test) => licensed.filter(test).map((app) => app.catalog_app.canonical_name);
  expect(names((app) => users.get(app.id) > app.license_count)).toEqual(['ChatGPT']);
  expect(names((app) => (users.get(app.id) ?? 0) < app.license_count)).toEqual(
    expect.arrayContaining(['Trello', 'Zoom']),
  );
  expect(names((app) => app.license_monthly_cost_cents === null)).toEqual(['1Password']);
  expect(names((app) => app.is_approved && app.is_favorite && app.owner_id)).toContain('Salesforce');
});

it('has leavers, a guest, a kept seat and a suite, priced in its currency', async () => {
  const today = localDay('America/New_York');
  const range = { start_date: addDays(today, -29), end_date: today };
  const users = await admin.all(`${C}/users`);
  expect([users.filter((user) => !user.is_enabled).length, users.filter((user) => user.is_guest).length]).toEqual([
    2, 1,
  ]);
  const rows = await admin.all(`${C}/analytics/apps/licenses`, range);
  const suite = rows.find((row) => row.app.canonical_name === 'Microsoft 365 Business Premium');
  // 30 seats: 25 in use, one kept, one with no data, two of leavers and one without a holder.
  expect(suite).toMatchObject({
    license_count: 30,
    assigned_licenses: 29,
    leaver_licenses: 2,
    no_data_licenses: 1,
    monthly_waste_cents: 3 * 2_200,
    currency: 'USD',
    renewal_date: addDays(today, 45),
  });
  expect(
    await admin.all(`${C}/analytics/apps/${suite.app.id}/licenses/seats`, { ...range, status: 'kept' }),
  ).toMatchObject([{ kept_reason: 'Shared mailbox' }]);
  expect((await admin.all('/clients')).map((client) => client.currency)).toEqual(['USD', 'EUR', 'AUD']);
});

it('has a client whose collection stopped ten days ago', async () => {
  const stopped = `/clients/${(await idsOf(admin, '/clients'))['Wobbly Wombat Accounting']}`;
  expect(await admin.get(`${stopped}/devices/summary`)).toMatchObject({ active: 0, inactive: 6 });
  const [{ last_report_at }] = await admin.all(`${stopped}/usage-sources`);
  expect(Math.round((Date.now() - Date.parse(last_report_at)) / DAY_MS)).toBe(10);
});

it('tops up on a later day and undoes no change, even after its key is revoked', async () => {
  const [apps, departments] = [await idsOf(admin, `${C}/apps`), await idsOf(admin, `${C}/departments`)];
  const [deleted, kept] = await admin.all(`${C}/devices`, { status: 'active' });
  await admin.patch(`${C}/apps/${apps.Zoom}`, { is_approved: false, license_count: 1 });
  await admin.delete(`${C}/departments/${departments.Sales}`);
  await admin.delete(`${C}/devices/${deleted.id}`);
  await admin.delete(`${C}/enrollment-tokens/${(await admin.get(C)).enrollment_token.id}`);
  await admin.delete(`/clients/${(await idsOf(admin, '/clients'))['Paper Dragon Studio']}`);
  const snapshot = () =>
    Promise.all([
      admin.get(`${C}/apps/${apps.Zoom}`),
      admin.all(`${C}/departments`),
      idsOf(admin, `${C}/devices`),
      admin.all('/clients'),
    ]);
  const before = await snapshot();
  await admin.delete(`/api-keys/${(await admin.all('/api-keys'))[0].id}`);

  // A week has working days whenever it starts. Three days can be a holiday and a weekend.
  vi.setSystemTime(Date.now() + 7 * DAY_MS);
  await load();
  const [zoom, ...others] = await snapshot();
  expect([zoom, ...others]).toEqual([{ ...before[0], last_seen_date: zoom.last_seen_date }, ...before.slice(1)]);
  expect(zoom.last_seen_date > before[0].last_seen_date).toBe(true);
  // Not the device's last_seen_at, which stops at the database's own clock.
  const [{ latest }] = await database.asOwner(
    'SELECT max(generated_at) AS latest FROM heartbeats WHERE device_id = $1',
    [kept.id],
  );
  expect(Date.now() - new Date(latest).getTime()).toBeLessThan(DAY_MS / 2);
});
