// The whole product on one machine: services, the deployed bundles, and a gateway in front of them.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../infra/bundling/build.ts';
import { localCredentials, replaceAwsEnvironment } from './aws-environment.ts';
import { lockFolder } from './data-folder/folder-lock.ts';
import { writeJsonFile } from './data-folder/json-file.ts';
import { type LocalSettings, localSettingsFile } from './data-folder/local-json.ts';
import { loadSecrets } from './data-folder/secrets.ts';
import { existingDemo, loadDemo } from './demo/load-demo.ts';
import { DEMO_OKTA_DOMAIN, startDemoOkta } from './demo/okta.ts';
import { withDashboard } from './gateway/dashboard.ts';
import { dispatchTo } from './gateway/dispatch.ts';
import { startGateway } from './gateway/server.ts';
import { type Invoke, startLambdas } from './lambdas.ts';
import { startMail } from './mail.ts';
import { readProviderUrl } from './outbound/diversion.ts';
import { startOutbound } from './outbound/server.ts';
import { startDatabase } from './postgres/database.ts';
import { type Progress, SILENT } from './progress.ts';
import { startQueue } from './queue/server.ts';
import { startS3 } from './s3/server.ts';
import { startSchedule } from './schedule.ts';
import type { Service } from './service.ts';

/** The demo of 0.1.0 published three text files, which no one should be offered as installers. */
const WITHDRAW_SAMPLE_RELEASE = `
  UPDATE agent_releases SET is_deleted = true, deleted_at = now() WHERE version = '0.0.0-sample' AND NOT is_deleted`;

export interface StackOptions {
  directory: string;
  /** By default, a free one. */
  port?: number;
  demo?: boolean;
  /** The owner's URL of an outside Postgres. */
  databaseUrl?: string;
  progress?: Progress;
  /** Cancels the start, and stops what was started so far. */
  signal?: AbortSignal;
}

export interface Stack {
  /** The URLs and tokens, as in local.json. */
  settings: LocalSettings;
  invoke: Invoke;
  /** Gives the reason if a service ends. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

export async function startStack(options: StackOptions): Promise<Stack> {
  const { directory, port = 0, demo = false, databaseUrl, progress = SILENT, signal } = options;
  const step = <Result>(title: string, work: () => Promise<Result>): Promise<Result> => {
    signal?.throwIfAborted();
    return progress.step(title, work);
  };
  // Stops in the reverse order of starting: at once if the start fails, else when the caller says so.
  const started = new AsyncDisposableStack();
  const stop = (): Promise<void> => started.disposeAsync();
  const keep = <Part extends { stop(): void | Promise<void> }>(part: Part): Part =>
    started.adopt(part, () => part.stop());

  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    started.defer(await lockFolder(directory));
    const settingsFile = localSettingsFile(directory);
    rmSync(settingsFile, { force: true });
    // First, so that a taken port is reported before any slow work.
    const gateway = keep(await startGateway(port, progress.warn));
    const { operator_token, owner_password, s3_secret_key, sealing_key } = loadSecrets(directory);
    const providerMock = readProviderUrl();

    await step('Building', build);
    const database = keep(await step('Starting Postgres', () => startDatabase(directory, owner_password, databaseUrl)));
    const credentials = localCredentials(s3_secret_key);
    const s3 = keep(await startS3(join(directory, 's3'), credentials));
    const queue = keep(await startQueue(join(directory, 'queue')));
    const alertQueue = keep(await startQueue(join(directory, 'alert-queue'), 'alerts'));
    const mail = keep(await startMail(join(directory, 'mail')));
    const outbound = keep(await startOutbound((event): Promise<unknown> => invoke('outbound', event)));
    // Also without the demo, whose connection may be there from an earlier start.
    outbound.divert(providerMock ?? { url: keep(await startDemoOkta(directory)).url, host: DEMO_OKTA_DOMAIN });
    const services: Service[] = [database, s3, queue, alertQueue, mail, outbound];

    replaceAwsEnvironment(credentials);
    const secrets = { OPERATOR_TOKEN: operator_token, SEALING_KEY: sealing_key };
    const environment = Object.assign(
      secrets,
      { DASHBOARD_URL: gateway.url },
      ...services.map((each) => each.environment),
    );
    const { invoke } = keep(startLambdas(environment, join(directory, 'functions.log')));
    await step('Preparing the schema and the catalog', async () => {
      await invoke('maintenance', { task: 'migrate' });
      await database.admitFunctions();
    });

    const dispatch = dispatchTo(invoke);
    const target = { directory, dispatch, database, operatorToken: operator_token };
    const access = demo
      ? await step('Loading the demo', () => loadDemo(target, progress.advance, signal))
      : await existingDemo(target);
    await database.asOwner(WITHDRAW_SAMPLE_RELEASE);
    signal?.throwIfAborted();

    const settings = { api_url: gateway.url, operator_token, database_url: database.ownerUrl, ...access };
    writeJsonFile(settingsFile, settings);
    gateway.open(withDashboard(dispatch, environment.AWS_ENDPOINT_URL_S3));
    started.defer(queue.consume((event) => invoke('job-worker', event), progress.warn));
    started.defer(alertQueue.consume((event) => invoke('alert-worker', event), progress.warn));
    started.defer(startSchedule(invoke, progress.warn));
    started.defer(async () => {
      rmSync(settingsFile, { force: true });
      // Requests under way finish while the services are still there.
      await gateway.stop();
    });
    return { settings, invoke, ended: Promise.race(services.flatMap((each) => each.ended ?? [])), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
