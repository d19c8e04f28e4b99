import { afterEach, describe, expect, it, vi } from 'vitest';
import { handler } from '../../../functions/job-worker/handler.ts';
import { lambdaContext } from '../../../local/gateway/event.ts';
import { TICK } from '../../../shared/jobs/tick.ts';
import { useAws } from '../../support/aws.ts';
import { useDatabase } from '../../support/database.ts';
import { syncNow } from '../../support/sync.ts';
import { idsOf, newTenant } from '../../support/tenants.ts';
import { OKTA, TOKEN, useOkta } from './okta.ts';

const { asOwner } = useDatabase();
const aws = useAws();
const okta = useOkta(aws);
const HOUR_MS = 3_600_000;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

async function connected() {
  const tenant = await newTenant();
  const { id } = await tenant.admin.post(`${tenant.C}/connections`, OKTA);
  const path = `${tenant.C}/connections/${id}`;
  const apps = async () => Object.keys(await idsOf(tenant.admin, `${tenant.C}/apps`)).sort();
  const grants = () => asOwner('SELECT app_name FROM app_grants WHERE client_id = $1', [tenant.client.id]);
  return { ...tenant, id, path, apps, grants, sync: () => syncNow(aws, tenant, id) };
}

const statesOf = ({ parts }) => parts.map(({ state }) => state);
const logReadsFromStart = () => okta.requests.filter((request) => request.startsWith('/logs?since')).length;

/** Does something while the sync waits for its first answer at this path. */
function during(path: string, act) {
  okta.before = async (asked) => {
    if (asked !== path) return;
    okta.before = () => {};
    await act();
  };
}

it('stores what each part finds, and goes on from its cursors the next time', async () => {
  const { sync, apps, grants, admin, C } = await connected();
  const { job, connection } = await sync();
  expect(connection).toMatchObject({ status: 'ok', message: null, job_id: null, last_sync_at: expect.any(String) });
  expect(statesOf(connection)).toEqual(['ok', 'ok', 'ok']);
  expect(job).toMatchObject({ status: 'done', result: { parts: connection.parts, tally: { unmatched: 1 } } });
  expect([await apps(), await grants()]).toEqual([['Slack'], [{ app_name: 'Slack' }]]);

  await sync();
  expect(logReadsFromStart()).toBe(1);
  expect(await admin.all(`${C}/usage-sources`)).toMatchObject([
    { id: connection.source_id, name: 'Okta (acme.okta.com)' },
  ]);
});

it('gives the sync that is under way to all who ask', async () => {
  const { admin, path } = await connected();
  const jobs = await Promise.all([1, 2, 3].map(() => admin.post(`${path}/sync`)));
  const { job_id } = await admin.get(path);
  expect(jobs.map(({ id }) => id)).toEqual([job_id, job_id, job_id]);
  await aws.drainQueue();
  expect(logReadsFromStart()).toBe(1);
});

it.each([
  [403, 'unavailable'],
  [400, 'failed'],
])('is done when one part meets a %i, and failed when all do', async (status, state) => {
  const { sync, grants } = await connected();
  okta.before = (path) => (path === '/logs' ? status : undefined);
  const { job, connection } = await sync();
  expect([job.status, connection.status, statesOf(connection)]).toEqual(['done', 'partial', ['ok', state, 'ok']]);
  expect(connection.parts[1].message).toMatch(/\w+/);

  okta.before = () => status;
  expect(await sync()).toMatchObject({
    job: { status: 'failed', error: expect.stringMatching(/^No part/) },
    connection: { status: 'failed' },
  });
  expect(await grants()).toHaveLength(1);
});

it('ends at refused credentials, and works again with new ones', async () => {
  const { sync, admin, path } = await connected();
  okta.token = 'a-newer-token';
  const { job, connection } = await sync();
  expect(job).toMatchObject({ status: 'failed', error: connection.message });
  expect([connection.status, statesOf(connection)]).toEqual(['failed', ['failed', 'pending', 'pending']]);
  expect(await admin.patch(path, { secret: okta.token })).toMatchObject({ status: 'pending', message: null });
  expect((await sync()).connection.status).toBe('ok');
});

it('alerts once when a connection starts to fail, and again only after it has worked', async () => {
  const { sync, admin } = await connected();
  const counts = [];
  for (const token of ['revoked', 'revoked', TOKEN, 'revoked']) {
    okta.token = token;
    await sync();
    counts.push((await admin.all('/alerts', { type: 'connection.failed' })).length);
  }
  expect(counts).toEqual([1, 1, 1, 2]);
  expect((await admin.all('/alerts'))[0].message).toMatch(/^The Okta connection failed: /);
});

it('asks for the secret again once the key has changed', async () => {
  const { sync, admin, path } = await connected();
  vi.stubEnv('SEALING_KEY', 'another');
  expect((await sync()).connection).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/Enter the secret again/),
  });
  expect(okta.requests).toEqual([]);
  await admin.patch(path, { secret: TOKEN });
  expect((await sync()).connection.status).toBe('ok');
});

it('hands over when time is up, and resumes at that part', async () => {
  const { sync } = await connected();
  during('/logs', () => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 800_000, shouldAdvanceTime: true }));
  const { job } = await sync();
  expect([job.status, statesOf(job.result), job.result.tally.unmatched]).toEqual(['done', ['ok', 'ok', 'ok'], 1]);
  // The second worker read the directory for itself, but not the log from its start.
  expect(okta.requests.filter((request) => request === '/users?limit=200')).toHaveLength(2);
  expect(logReadsFromStart()).toBe(1);
});

describe('history is read again', () => {
  it('into a new source, after the old one was removed', async () => {
    const { sync, admin, C, path } = await connected();
    const { source_id } = (await sync()).connection;
    await admin.delete(`${C}/usage-sources/${source_id}`);
    expect((await admin.get(path)).source_id).toBeNull();
    expect([null, source_id]).not.toContain((await sync()).connection.source_id);
    expect(logReadsFromStart()).toBe(2);
  });

  it('once, after the catalog has gained an app', async () => {
    const { sync, admin, apps } = await connected();
    await sync();
    await admin.post('/catalog-apps', { canonical_name: 'Ledgerly Seven', type: 'browser' });
    await sync();
    await sync();
    expect([await apps(), logReadsFromStart()]).toEqual([['Ledgerly Seven', 'Slack'], 2]);
  });
});

it('keeps usage but no grants after a delete, and takes the source up again when reconnected', async () => {
  const { sync, admin, C, path, grants } = await connected();
  const { source_id } = (await sync()).connection;
  await admin.delete(path);
  expect([await grants(), await admin.all(`${C}/usage-sources`)]).toMatchObject([[], [{ id: source_id }]]);
  const { id } = await admin.post(`${C}/connections`, OKTA);
  expect((await syncNow(aws, { admin, C }, id)).connection).toMatchObject({ status: 'ok', source_id });
});

describe('during a sync', () => {
  it('a delete ends it, and nothing more is stored', async () => {
    const { admin, C, path, grants } = await connected();
    during('/apps', () => admin.delete(path));
    const { id } = await admin.post(`${path}/sync`);
    await aws.drainQueue();
    expect(await admin.get(`${C}/jobs/${id}`)).toMatchObject({ status: 'failed', error: 'The connection was deleted' });
    expect(await grants()).toEqual([]);
  });

  it('removing the source ends it', async () => {
    const { admin, C, path, grants, sync } = await connected();
    during('/apps', async () => admin.delete(`${C}/usage-sources/${(await admin.get(path)).source_id}`));
    expect((await sync()).job.error).toMatch(/source was removed/);
    expect(await grants()).toEqual([]);
  });

  it('a new secret starts it again', async () => {
    const { admin, path, sync } = await connected();
    during('/logs', () => {
      okta.token = 'a-newer-token';
      return admin.patch(path, { secret: okta.token });
    });
    expect(await sync()).toMatchObject({ job: { status: 'done' }, connection: { status: 'ok' } });
  });
});

it('syncs on the schedule what is due, and neither paused nor deleted', async () => {
  await asOwner('UPDATE connections SET is_paused = true');
  const tick = async () => (await handler(TICK, lambdaContext('job-worker', 900_000))).syncs_started;
  const [due, paused, deleted, gone] = [await connected(), await connected(), await connected(), await connected()];
  await paused.admin.patch(paused.path, { is_paused: true });
  await deleted.admin.delete(deleted.path);
  await gone.admin.delete(gone.C);

  expect([await tick(), await tick()]).toEqual([1, 0]);
  await aws.drainQueue();
  const { status, next_sync_at } = await due.admin.get(due.path);
  expect([status, logReadsFromStart()]).toEqual(['ok', 1]);
  expect(Math.abs((Date.parse(next_sync_at) - Date.now()) / HOUR_MS - 4)).toBeLessThan(3.1);

  await asOwner('UPDATE connections SET next_sync_at = now()');
  await paused.admin.patch(paused.path, { is_paused: false });
  expect(await tick()).toBe(2);
});
