// Syncs a Microsoft tenant from a mock that throttles, fails and lets tokens expire, and checks every stored row.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { injectFaults, startMockProviders } from '../../mock-providers/server.ts';
import { startChildStack } from '../child-stack.ts';
import { figure, milliseconds, table, verdict } from '../markdown.ts';
import { step } from '../timing.ts';
import { complete } from '../writes/jobs.ts';
import { type Tenant, tenantOf } from './tenant.ts';

const FAULT_PERIOD = 10;
const TOKEN_USES = 100;
const FAULTS = [{ status: 429, headers: { 'retry-after': '1' } }, { status: 503 }, { status: 429 }, { status: 503 }];

const withUser = 'JOIN users u ON u.id = user_id';
const withApp = (id: string): string =>
  `JOIN apps a ON a.id = ${id} JOIN catalog_applications c ON c.id = catalog_app_id`;
const STORED: Record<keyof Tenant['expected'], string> = {
  people: `SELECT user_key || ' ' || is_enabled AS line FROM users`,
  seats: `SELECT user_key || ' ' || canonical_name AS line FROM app_seats ${withUser} ${withApp('app_id')}`,
  contacts: `SELECT user_key || ' ' || canonical_name || ' ' || activity_date AS line FROM app_usage_reports ${withUser} ${withApp('application_id')}`,
  grants: `SELECT user_key || ' ' || app_name AS line FROM app_grants ${withUser}`,
};

async function compare(owner: pg.Pool, { expected }: Tenant, fail: (problem: string) => void): Promise<string> {
  const rows = [];
  for (const name of Object.keys(STORED) as (keyof typeof STORED)[]) {
    const stored = (await owner.query<{ line: string }>(STORED[name])).rows.map(({ line }) => line);
    const wrong = [...new Set(stored).symmetricDifference(new Set(expected[name]))];
    if (wrong.length > 0) fail(`${wrong.length} ${name} differ from the tenant's, such as "${wrong[0]}"`);
    rows.push([name, ...[expected[name], stored, wrong].map(({ length }) => figure(length)), verdict(!wrong.length)]);
  }
  return table(['Rows', 'In the tenant', 'Stored', 'Lost or extra', 'None lost'], rows);
}

/** It needs no data set, so it has an empty stack of its own. */
export async function measureSync(headcount: number, fail: (problem: string) => void): Promise<string[]> {
  await using resources = new AsyncDisposableStack();
  const directory = mkdtempSync(join(tmpdir(), 'sightline-bench-sync-'));
  resources.defer(() => rmSync(directory, { recursive: true, force: true }));
  const tenant = tenantOf(headcount);
  const faults = injectFaults(FAULT_PERIOD, FAULTS);
  const providers = resources.adopt(await startMockProviders(), (server) => server.stop());
  providers.responders.push(faults, tenant.mock.respond);
  tenant.mock.tokens.usesEach = TOKEN_USES;

  const stack = resources.use(await startChildStack(directory, { SIGHTLINE_PROVIDER_URL: providers.url }));
  const owner = resources.adopt(new pg.Pool({ connectionString: stack.settings.database_url }), (pool) => pool.end());
  const partner = await stack
    .apiAs(stack.settings.operator_token)
    .request<{ admin_api_key: string }>('POST', '/partners', {
      body: { name: 'Benchmark', admin: { email: 'admin@example.com', display_name: 'Admin' } },
    });
  const api = stack.apiAs(partner.admin_api_key);
  const client = await api.request<{ id: string }>('POST', '/clients', { body: { name: 'Sync', timezone: 'UTC' } });
  const path = `/clients/${client.id}/connections`;
  const { id } = await api.request<{ id: string }>('POST', path, { body: tenant.mock.settings });

  const runs = [];
  for (const name of ['First sync', 'Second sync']) {
    const [requests, tokens] = [providers.requests.length, tenant.mock.tokens.issued];
    faults.injected.clear();
    const { ms } = await step(name, () => complete(api, client.id, 'POST', `/connections/${id}/sync`));
    const { status } = await api.request<{ status: string }>('GET', `${path}/${id}`);
    if (status !== 'ok') fail(`The connection is ${status} after the ${name.toLowerCase()}`);
    const injected = [429, 503].map((each) => faults.injected.get(each) ?? 0);
    const counts = [providers.requests.length - requests, ...injected, tenant.mock.tokens.issued - tokens];
    runs.push([name, milliseconds(ms), ...counts.map((count) => figure(count))]);
    // The second sync must not get the chance to make good what the first one lost.
    if (runs.length === 1) await compare(owner, tenant, fail);
  }
  return [
    `A mock of a Microsoft tenant with ${figure(headcount)} people gives ${tenant.mock.maxPageSize} rows a page. It ` +
      `answers every ${FAULT_PERIOD}th request with a 429 or a 503, and refuses a token after ${TOKEN_USES} uses. ` +
      'The times include the waits that follow.',
    table(['Run', 'Time', 'Requests', '429s', '503s', 'Tokens'], runs),
    await compare(owner, tenant, fail),
  ];
}
