import { S3Client } from '@aws-sdk/client-s3';
import { SQSClient } from '@aws-sdk/client-sqs';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { handler } from '../../../functions/job-worker/handler.ts';
import { lambdaContext } from '../../../local/gateway/event.ts';
import { s3 } from '../../../shared/storage/s3.ts';
import { expectError } from '../../support/api.ts';
import { useAws } from '../../support/aws.ts';
import { useDatabase } from '../../support/database.ts';
import { exportingTenant, MARCH, rowsOf } from './tenant.ts';

const { asOwner } = useDatabase();
const { drainQueue, listKeys } = useAws();

let tenant: Awaited<ReturnType<typeof exportingTenant>>;
beforeEach(async () => {
  await drainQueue();
  tenant = await exportingTenant();
});

const files = async () =>
  (await listKeys(process.env.EXPORTS_BUCKET)).filter((key) => key.startsWith(tenant.client.id));
const erase = () => tenant.admin.send('POST', `${tenant.C}/users/${tenant.users.ann}/erase`);
const change = (job, columns) => asOwner(`UPDATE export_jobs SET ${columns} WHERE id = $1`, [job.id]);
const down = () => Promise.reject(new Error('Down'));

function mock(Client) {
  const mocked = mockClient(Client);
  onTestFinished(() => mocked.restore());
  return mocked;
}

/** Runs `before` ahead of each call to the local S3, and gives the names of the calls. */
function interceptS3(before) {
  const send = Object.getPrototypeOf(S3Client.prototype).send.bind(s3());
  const mocked = mock(S3Client);
  const names = [];
  mocked.send.callsFake(async (command) => {
    names.push(command.constructor.name.replace('Command', ''));
    await before(names.at(-1), command.input);
    return send(command);
  });
  return names;
}

/** Whether the worker finished with a copy of the job's message. */
async function deliver({ id }, remainingMs = 900_000) {
  const body = JSON.stringify({ job_id: id, client_id: tenant.client.id, partner_id: tenant.partner.id });
  const record = { messageId: 'copy', receiptHandle: 'copy', body, attributes: { ApproximateReceiveCount: '1' } };
  return (
    (await handler({ Records: [record] }, lambdaContext('job-worker', remainingMs))).batchItemFailures.length === 0
  );
}

/** About 12 MB, which is three parts. */
async function startLargeJob() {
  await asOwner(
    `WITH added AS (
         INSERT INTO users (client_id, user_key, username, bit_index)
         SELECT $1, 'user' || n, repeat('x', 200), n FROM generate_series(10, 1209) n RETURNING id)
       INSERT INTO app_usage_reports SELECT 1, 1, $1, id, $2, date '2025-03-01' + day FROM added, generate_series(0, 30) day`,
    [tenant.client.id, tenant.apps.Draw],
  );
  return tenant.start();
}

describe('the queue', () => {
  it('being down is a 503 and leaves no job', async () => {
    mock(SQSClient).rejects(new Error('Down'));
    expectError(await tenant.admin.send('POST', tenant.E, { kind: 'utilization', ...MARCH }), 503, 'unavailable');
    expect(await asOwner('SELECT FROM export_jobs WHERE client_id = $1', [tenant.client.id])).toEqual([]);
  });

  it('may deliver a message before its job is committed', async () => {
    const delivery = Promise.withResolvers();
    mock(SQSClient).callsFake(async ({ MessageBody }) => {
      delivery.resolve(deliver({ id: JSON.parse(MessageBody).job_id }));
      await expect
        .poll(() => asOwner(`SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted`))
        .not.toEqual([]);
    });
    const job = await tenant.start();
    await delivery.promise;
    expect(await tenant.statusOf(job)).toMatchObject({ status: 'done' });
  });

  it('may deliver a message twice, or one without a job', async () => {
    const job = await tenant.start();
    await Promise.all([deliver(job), deliver(job)]);
    expect([await deliver(job), await deliver({ id: tenant.client.id })]).toEqual([true, true]);
    expect(await files()).toHaveLength(1);
  });
});

describe('an attempt', () => {
  it('that fails midway is retried, shows no half file, and reads one snapshot', async () => {
    const job = await startLargeJob();
    const calls = interceptS3(async (_, { Key, PartNumber }) => {
      if (Key.endsWith('/1.csv') && PartNumber === 2) await down();
      if (Key.endsWith('/2.csv') && PartNumber === 1)
        await asOwner('DELETE FROM app_usage_reports WHERE client_id = $1', [tenant.client.id]);
    });
    expect(await deliver(job)).toBe(false);
    expect([(await tenant.statusOf(job)).status, await files()]).toEqual(['pending', []]);
    expect(calls).toContain('AbortMultipartUpload');
    await drainQueue();
    expect(await tenant.statusOf(job)).toMatchObject({ status: 'done', row_count: 37_204 });
    expect(new Set(rowsOf(await tenant.download(job))).size).toBe(37_204);
  });

  it('is the last after three failures', async () => {
    const job = await tenant.start();
    const calls = interceptS3((name) => name === 'PutObject' && down());
    await drainQueue();
    expect(calls.filter((name) => name === 'PutObject')).toHaveLength(3);
    expect(await tenant.statusOf(job)).toMatchObject({ status: 'failed', row_count: null });
    expectError(await tenant.askForFile(job), 409, 'conflict', 'failed 3 times');
  });

  it('whose worker died is taken over once its lease has ended', async () => {
    const job = await tenant.start();
    await change(job, `status = 'running', attempts = 1, lease_expires_at = now() + interval '1 minute'`);
    expect([await deliver(job), (await tenant.statusOf(job)).status]).toEqual([false, 'running']);
    await change(job, 'lease_expires_at = now()');
    expect(await tenant.statusOf(job)).toMatchObject({ status: 'pending' });
    await drainQueue();
    expect(rowsOf(await tenant.download(job))).toHaveLength(4);
  });

  it.each([`status = 'running', attempts = 3, lease_expires_at = now()`, `created_at = now() - interval '1 hour'`])(
    'is not made, and the job has failed, when %s',
    async (columns) => {
      const job = await tenant.start();
      await change(job, columns);
      await drainQueue();
      expectError(await tenant.askForFile(job), 409, 'conflict', 'did not finish in time');
      expect([(await tenant.statusOf(job)).status, await files()]).toEqual(['failed', []]);
    },
  );
});

describe('an export that outlasts its worker', () => {
  /** A run this short writes one part. */
  const SHORT = 100_000;
  const jobOf = ({ id }) => tenant.admin.get(`${tenant.C}/jobs/${id}`);
  const partsIn = (calls) => calls.filter((name) => name === 'UploadPart').length;

  it('goes on from run to run, past the hour and the three attempts, and gives the same file', async () => {
    const job = await startLargeJob();
    const calls = interceptS3(() => {});
    await change(job, 'attempts = 2');
    await deliver(job, SHORT);
    await change(job, `created_at = now() - interval '2 hours'`);
    const first = await jobOf(job);
    await deliver(job, SHORT);
    const second = await jobOf(job);
    expect([first.status, second.status, await files()]).toEqual(['pending', 'pending', []]);
    expect([first.progress > 0, second.progress > first.progress]).toEqual([true, true]);
    await drainQueue();
    expect([partsIn(calls), (await tenant.statusOf(job)).row_count]).toEqual([3, 37_204]);

    const inOneRun = await tenant.start();
    await drainQueue();
    expect((await tenant.download(job)) === (await tenant.download(inOneRun))).toBe(true);
  });

  it('announces its next run', async () => {
    const job = await startLargeJob();
    const queue = mock(SQSClient).resolves({});
    expect(await deliver(job, SHORT)).toBe(true);
    expect(queue.calls().map(({ args }) => JSON.parse(args[0].input.MessageBody).job_id)).toEqual([job.id]);
  });

  it('keeps its parts through a failure and the death of a worker', async () => {
    const job = await startLargeJob();
    await deliver(job, SHORT);
    let failures = 1;
    const calls = interceptS3((name) => name === 'UploadPart' && failures-- > 0 && down());
    expect(await deliver(job)).toBe(false);
    await change(job, `status = 'running', attempts = 2, lease_expires_at = now()`);
    await drainQueue();
    expect(calls).not.toContain('CreateMultipartUpload');
    expect(new Set(rowsOf(await tenant.download(job))).size).toBe(37_204);
  });

  it('starts again when its parts are gone', async () => {
    const job = await startLargeJob();
    await deliver(job, SHORT);
    let failures = 1;
    const gone = Object.assign(new Error('Gone'), { name: 'NoSuchUpload' });
    const calls = interceptS3((name) => name === 'UploadPart' && failures-- > 0 && Promise.reject(gone));
    await drainQueue();
    expect(calls).toContain('CreateMultipartUpload');
    expect(new Set(rowsOf(await tenant.download(job))).size).toBe(37_204);
  });

  it('starts again without a person who was erased between two runs', async () => {
    const job = await startLargeJob();
    await deliver(job, SHORT);
    const [written] = await asOwner(
      `SELECT id FROM users WHERE client_id = $1 AND user_key LIKE 'user%' ORDER BY id LIMIT 1`,
      [tenant.client.id],
    );
    expect((await tenant.admin.send('POST', `${tenant.C}/users/${written.id}/erase`)).status).toBe(204);
    await drainQueue();
    const file = await tenant.download(job);
    expect([rowsOf(file).length, file.includes(written.id)]).toEqual([37_204 - 31, false]);
  });
});

describe('an erasure', () => {
  it("deletes the client's files, and lets a pending job run without the person", async () => {
    const other = await exportingTenant();
    const [done, theirs] = [await tenant.start(), await other.start()];
    await drainQueue();
    const { location } = (await tenant.askForFile(done)).headers;
    const pending = await tenant.start();
    expect((await erase()).status).toBe(204);
    expect([await files(), (await fetch(location)).status]).toEqual([[], 404]);
    expectError(await tenant.askForFile(done), 409, 'conflict', /erased.*Export again/);
    await drainQueue();
    expect(rowsOf(await tenant.download(pending)).map((row) => row.split(',')[2])).toEqual(["'@bob", "'@bob"]);
    expect(rowsOf(await other.download(theirs))).toHaveLength(4);
  });

  it.each([0, 1])(
    'takes a running job from its worker, whose file goes after %i failed deletions',
    async (failures) => {
      const job = await tenant.start();
      let left = 0;
      interceptS3(async (name) => {
        if (name === 'DeleteObjects' && left-- > 0) await down();
        if (name !== 'PutObject') return;
        expect((await erase()).status).toBe(204);
        left = failures;
      });
      await drainQueue();
      expectError(await tenant.askForFile(job), 409, 'conflict', 'erased');
      expect(await files()).toEqual([]);
    },
  );

  it.each([down, async () => ({ Errors: [{ Code: 'AccessDenied' }] })])(
    'erases nothing if S3 fails (%#)',
    async (answer) => {
      const job = await tenant.start();
      await drainQueue();
      mock(S3Client).callsFake(answer);
      expectError(await erase(), 503, 'unavailable');
      expect(await tenant.admin.get(`${tenant.C}/users/${tenant.users.ann}`)).toMatchObject({ user_key: 'ann' });
      expect(await tenant.statusOf(job)).toMatchObject({ status: 'done' });
    },
  );
});
