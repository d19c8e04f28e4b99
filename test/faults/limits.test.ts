import pg from 'pg';
import { expect, it, onTestFinished, vi } from 'vitest';
import { logger } from '../../shared/logger.ts';
import { expectError, send } from '../support/api.ts';
import { useDatabase } from '../support/database.ts';
import { newClient, newTenant, report } from '../support/tenants.ts';

const { ownerUrl, asOwner } = useDatabase();
vi.spyOn(logger, 'error').mockReturnValue();

const waitingQueries = () =>
  asOwner("SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'");

/** Holds a table's lock until the test ends, or the function that it gives is called. */
async function lockTable(table: string) {
  const owner = new pg.Client(ownerUrl);
  await owner.connect();
  await owner.query(`BEGIN; LOCK TABLE ${table}`);
  onTestFinished(() => owner.end());
  return () => owner.query('ROLLBACK');
}

it('ends a slow query in the envelope, frees its connection on the server, and keeps none of its work', async () => {
  const { admin, C } = await newTenant();
  const unlock = await lockTable('usage_app_days');
  const body = { source: 'slow', reports: [report('ann', '2026-03-10', 'Slack')] };

  const response = send('POST', `${C}/usage-imports`, { token: admin.token, body, timeoutMs: 3_000 });
  await vi.waitUntil(async () => (await waitingQueries()).length === 1, { timeout: 5_000 });
  expectError(await response, 503, 'unavailable', 'took too long');
  await vi.waitUntil(async () => (await waitingQueries()).length === 0, { timeout: 5_000 });

  await unlock();
  expect(await admin.all(`${C}/users`)).toEqual([]);
});

it('lets several clients make the first write to a month at once', async () => {
  const { admin } = await newTenant();
  const clients = await Promise.all(Array.from({ length: 6 }, () => newClient(admin)));
  const days = ['2019-04-10', '2019-05-10'];
  // Half of them name the months in the other order.
  const batches = clients.map(({ importUsage }, at) =>
    importUsage((at % 2 ? days : days.toReversed()).map((day) => report('ann', day, 'Slack'))),
  );

  expect((await Promise.all(batches)).map((result) => result.accepted)).toEqual(clients.map(() => 2));
  expect(await asOwner('SELECT FROM app_usage_reports_2019_04')).toHaveLength(clients.length);
});

it('refuses an oversized body without parsing it or touching usage', async () => {
  const { admin, C } = await newTenant();
  await lockTable('usage_sources');
  const body = Buffer.alloc(5_000_001, '[');
  expectError(await admin.send('POST', `${C}/usage-imports`, body), 413, 'payload_too_large', '5000000 bytes');
});
