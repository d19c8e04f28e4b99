import { randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { localCredentials, replaceAwsEnvironment } from '../../local/aws-environment.ts';
import { lambdaContext } from '../../local/gateway/event.ts';
import { startMail } from '../../local/mail.ts';
import { startOutbound } from '../../local/outbound/server.ts';
import { startQueue } from '../../local/queue/server.ts';
import { startS3 } from '../../local/s3/server.ts';

/** Gives the test file an S3, a queue and an outbound function of its own, which the handlers find through the environment. */
export function useAws() {
  let directory: string;
  let s3: Awaited<ReturnType<typeof startS3>>;
  let queue: Awaited<ReturnType<typeof startQueue>>;
  let alertQueue: typeof queue;
  let mail: Awaited<ReturnType<typeof startMail>>;
  let outbound: Awaited<ReturnType<typeof startOutbound>>;

  beforeAll(async () => {
    directory = mkdtempSync(join(tmpdir(), 'sightline-aws-'));
    const credentials = localCredentials(randomUUID());
    s3 = await startS3(join(directory, 's3'), credentials);
    queue = await startQueue(join(directory, 'queue'));
    alertQueue = await startQueue(join(directory, 'alert-queue'), 'alerts');
    mail = await startMail(join(directory, 'mail'));
    // No test may reach a third party.
    outbound = await startOutbound(async () => ({ refused: 'This test has no mock of the provider' }));
    replaceAwsEnvironment(credentials);
    Object.assign(
      process.env,
      s3.environment,
      queue.environment,
      alertQueue.environment,
      mail.environment,
      outbound.environment,
    );
  });
  afterAll(async () => {
    await Promise.all([s3.stop(), queue.stop(), alertQueue.stop(), mail.stop(), outbound.stop()]);
    rmSync(directory, { recursive: true, force: true });
  });

  return {
    /** Delivers all waiting messages, delayed and retried ones too, to the worker. Nothing is delivered otherwise. */
    async drainQueue() {
      const { handler } = await import('../../functions/job-worker/handler.ts');
      await queue.drain((event) => handler(event, lambdaContext('job-worker', 900_000)));
    },
    /** Gives the alert worker the messages that are due, until none is. */
    async deliverAlerts() {
      const { handler } = await import('../../functions/alert-worker/handler.ts');
      await alertQueue.drainDue((event) => handler(event, lambdaContext('alert-worker', 60_000)));
    },
    /** The mails sent so far, oldest first. */
    mails: () =>
      readdirSync(join(directory, 'mail'))
        .sort()
        .map((name) => readFileSync(join(directory, 'mail', name), 'utf8')),
    /** Sends every provider request to `<url>/<host>/<path>`, as SIGHTLINE_PROVIDER_URL does. */
    divertProviders: (url: string) => outbound.divert({ url }),
    listKeys: (bucket: string) => s3.listKeys(bucket),
  };
}
