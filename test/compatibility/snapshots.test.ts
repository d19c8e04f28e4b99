import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { Webhook } from 'standardwebhooks';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { prepareDatabase } from '../../functions/maintenance/prepare-database.ts';
import { verifyRollups } from '../../functions/maintenance/rollups/verify.ts';
import { demoApi } from '../../local/demo/demo-api.ts';
import { closePool } from '../../shared/db/pool.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { startMockProviders } from '../../tools/mock-providers/server.ts';
import { dumpDatabase, restoreDatabase } from '../../tools/snapshot/dump.ts';
import { migrationHashes } from '../../tools/snapshot/migration-hashes.ts';
import { microsoftTenant, receiveWebhook } from '../../tools/snapshot/provider.ts';
import { playScenario } from '../../tools/snapshot/scenario.ts';
import { caller, dispatch } from '../support/api.ts';
import { useAws } from '../support/aws.ts';
import { MIGRATIONS, OPERATOR_TOKEN } from '../support/constants.ts';
import { useDatabase } from '../support/database.ts';
import { document } from '../support/openapi-check.ts';
import { breakingChanges } from './breaking-changes.ts';

const RELEASES = join(import.meta.dirname, '../fixtures/releases');
const versions = readdirSync(RELEASES);
const aws = useAws();

async function connected(url: string, work) {
  const owner = new pg.Client(url);
  await owner.connect();
  return work(owner).finally(() => owner.end());
}

async function newMocks() {
  const mocks = await startMockProviders();
  onTestFinished(mocks.stop);
  aws.divertProviders(mocks.url);
  return mocks;
}

/** The mocks take only the secret and the URL that were sealed. */
async function expectSecretsToOpen(admin, { connection, channel }) {
  const mocks = await newMocks();
  mocks.responders.push(Object.assign(microsoftTenant(), { settings: connection.settings }).respond, receiveWebhook);
  const delivery = await admin.post(`${channel.path}/test`);
  await aws.deliverAlerts();
  const { body, headers } = mocks.requests.find((request) => request.headers['webhook-id'] === delivery.id);
  expect(new Webhook(channel.secret).verify(body, headers)).toMatchObject({ type: 'channel.test' });
  expect(await admin.get(`${channel.path}/deliveries/${delivery.id}`)).toMatchObject({ status: 'delivered' });

  const job = await admin.post(`${connection.path}/sync`);
  await aws.drainQueue();
  expect(await admin.get(connection.path.replace(/connections.*/, `jobs/${job.id}`))).toMatchObject({ status: 'done' });
}

/** Restores a dump, upgrades it as a deploy would, and checks that it answers as it did and takes new writes. */
async function expectWhole({ ownerUrl, appUrl }, dump, recording) {
  // The recording of 0.1.0 has none of the last three.
  const { admin_token, device_token, answers, repeats, sealed, sealing_key, client_months = 4 } = recording;
  if (sealing_key) vi.stubEnv('SEALING_KEY', sealing_key);
  onTestFinished(() => vi.unstubAllEnvs());
  await connected(ownerUrl, async (owner) => {
    await restoreDatabase(owner, dump, MIGRATIONS);
    await prepareDatabase(owner, { migrationsDirectory: MIGRATIONS, operatorToken: OPERATOR_TOKEN });
  });
  await closePool();
  process.env.APP_DATABASE_URL = appUrl;

  const admin = caller(admin_token);
  const expectAnswers = async () => {
    for (const [path, answer] of Object.entries(answers)) expect(await admin.get(path), path).toMatchObject(answer);
  };
  await expectAnswers();
  for (const { path, body } of repeats) await admin.post(path, body);
  await expectAnswers();
  // These two were merged, so each one's reports are the same person's under the other key.
  const swapped = { 'bob@example.com': 'corp\\bob', 'corp\\bob': 'bob@example.com' };
  for (const { path, body } of repeats) {
    const reports = body.reports.map((each) => ({ ...each, user_key: swapped[each.user_key] ?? each.user_key }));
    await admin.post(path, { ...body, reports });
  }
  await expectAnswers();

  const heartbeats = [{ user_key: 'newcomer', generated_at: new Date().toISOString() }];
  expect(await caller(device_token).post('/agent/heartbeats', { heartbeats })).toMatchObject({ accepted: 1 });
  if (sealed) await expectSecretsToOpen(admin, sealed);
  const verified = await connected(ownerUrl, (owner) => verifyRollups(owner, {}, () => Number.POSITIVE_INFINITY));
  expect(verified).toMatchObject({ months_done: client_months, damage: [] });
}

it('has a snapshot of every release that the manual lists', () => {
  const page = readFileSync(join(PROJECT_ROOT, 'docs/reference/compatibility.md'), 'utf8');
  const released = page.match(/(?<=^\| )\d+\.\d+\.\d+(?= \|)/gm);
  expect(versions.toSorted()).toEqual(released.toSorted());
});

describe.each(versions)('release %s', (version) => {
  const read = (name: string) => readFileSync(join(RELEASES, version, name));
  const database = useDatabase({ empty: true });

  it('has had none of its migrations edited', () => {
    expect(migrationHashes()).toMatchObject(JSON.parse(read('migrations.json')));
  });

  it('has had nothing in its API broken', () => {
    expect(breakingChanges(JSON.parse(gunzipSync(read('openapi.json.gz'))), document)).toEqual([]);
  });

  it('has a database that migrates and reads whole', async () => {
    const { recording, ...dump } = JSON.parse(gunzipSync(read('database.json.gz')));
    await expectWhole(database, dump, recording);
  });
});

describe('a dump', () => {
  const copy = useDatabase({ empty: true });
  const original = useDatabase();

  it('gives the same answers once it is restored', async () => {
    const work = () => aws.drainQueue().then(aws.deliverAlerts);
    const [operator, mocks] = [demoApi(dispatch, OPERATOR_TOKEN), await newMocks()];
    const recording = await connected(original.ownerUrl, (owner) => playScenario(operator, owner, { mocks, work }));
    await expectWhole(copy, await connected(original.ownerUrl, dumpDatabase), recording);
  });
});
