// How a task survives its workers, shown with the import of logs.
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { handler } from '../../../functions/job-worker/handler.ts';
import { lambdaContext } from '../../../local/gateway/event.ts';
import { dnsRow } from '../../support/logs.ts';
import { useLogImports } from './importer.ts';

const { asOwner, drainQueue, newImporter } = useLogImports();

const DAYS = ['2026-03-02', '2026-03-03', '2026-03-04'];
const FILES = Object.fromEntries(
  DAYS.map((day) => [`${day}.gz`, gzipSync(dnsRow(day, 'ann@example.com', 'zoom.us').repeat(100))]),
);
/** A worker keeps two minutes back, so with this it starts no second file. */
const ONE_FILE_MS = 119_000;

let tenant: Awaited<ReturnType<typeof newImporter>>;
let job: { id: string };
beforeEach(async () => {
  tenant = await newImporter();
  job = await tenant.start(FILES);
});

/** Whether the worker finished with a copy of the job's message. */
async function deliver(remainingMs = 900_000) {
  const body = JSON.stringify({
    job_id: job.id,
    client_id: tenant.client.id,
    partner_id: tenant.partner.id,
    kind: 'import_log',
  });
  const record = { messageId: 'copy', receiptHandle: 'copy', body, attributes: { ApproximateReceiveCount: '1' } };
  const { batchItemFailures } = await handler({ Records: [record] }, lambdaContext('job-worker', remainingMs));
  return batchItemFailures.length === 0;
}

/** Shows `meddle` each download's number and answer, before the worker has it. Gives the count so far. */
function onDownload(meddle) {
  const { send } = S3Client.prototype;
  let count = 0;
  const spy = vi.spyOn(S3Client.prototype, 'send').mockImplementation(async function (command) {
    const answer = await send.call(this, command);
    if (command instanceof GetObjectCommand) await meddle(++count, answer);
    return answer;
  });
  onTestFinished(() => spy.mockRestore());
  return () => count;
}

function breakOff(answer) {
  const whole = answer.Body;
  async function* allButTheEnd() {
    yield Buffer.concat(await whole.toArray()).subarray(0, -10);
    throw new Error('aborted');
  }
  answer.Body = Readable.from(allButTheEnd());
}

const expireLease = () =>
  asOwner("UPDATE jobs SET lease_expires_at = now() - interval '1 second' WHERE id = $1", [job.id]);

async function expectImportedOnce() {
  const { result } = await tenant.statusOf(job);
  expect(result.tally).toMatchObject({ rows: 300, counted: 300, first_date: DAYS[0], last_date: DAYS[2] });
  expect(result.files).toMatchObject(DAYS.map((day) => ({ name: `${day}.gz`, rows: 100, error: null })));
  expect(await tenant.sessions()).toEqual(DAYS.map((day) => `${day} ann Zoom`));
  expect(await tenant.sources()).toMatchObject([{ id: result.source_id }]);
  expect(await tenant.storedUploads()).toEqual([]);
  expect(await asOwner('SELECT request, checkpoint FROM jobs WHERE id = $1', [job.id])).toEqual([
    { request: {}, checkpoint: null },
  ]);
}

it('hands over between files when its time is up, and reads none twice', async () => {
  const downloads = onDownload(() => {});
  expect(await deliver(ONE_FILE_MS)).toBe(true);
  expect(await tenant.statusOf(job)).toMatchObject({ status: 'pending', progress: expect.closeTo(0.33, 1) });
  expect(await tenant.storedUploads()).toHaveLength(3);
  await deliver(ONE_FILE_MS);
  await drainQueue();
  await expectImportedOnce();
  expect(downloads()).toBe(3);
});

it('leaves a file that its time does not suffice for to the next worker', async () => {
  onTestFinished(() => void vi.useRealTimers());
  onDownload((count) => count === 2 && vi.setSystemTime(Date.now() + 850_000));
  expect(await deliver()).toBe(true);
  vi.useRealTimers();
  expect((await tenant.statusOf(job)).status).toBe('pending');
  await drainQueue();
  await expectImportedOnce();
});

it("gives up on a file that outlasts a worker's whole time, and goes on with the others", async () => {
  await deliver(60_000);
  await drainQueue();
  const { result } = await tenant.statusOf(job);
  expect(result.files.map((file) => file.error)).toEqual([expect.stringContaining('Split it'), null, null]);
});

it('takes a download that breaks off for a fault of storage and not of the file, and tries again', async () => {
  onDownload((count, answer) => count === 2 && breakOff(answer));
  expect(await deliver()).toBe(false);
  await drainQueue();
  await expectImportedOnce();
});

it('fails after three failures in a row, and still deletes the uploads', async () => {
  const downloads = onDownload((_, answer) => breakOff(answer));
  for (let delivery = 0; delivery < 4; delivery++) await deliver();
  expect(await tenant.statusOf(job)).toMatchObject({ status: 'failed', error: expect.stringContaining('3 times') });
  expect([downloads(), await tenant.storedUploads()]).toEqual([3, []]);
});

it("is taken up once a silent worker's lease has run out, and that worker then writes nothing", async () => {
  const [reached, resume] = [Promise.withResolvers(), Promise.withResolvers()];
  onDownload(async (count) => {
    if (count !== 2) return;
    reached.resolve();
    await resume.promise;
  });
  const silent = deliver();
  await reached.promise;
  expect(await deliver()).toBe(false);
  expect((await tenant.statusOf(job)).status).toBe('running');

  await expireLease();
  expect(await deliver()).toBe(true);
  resume.resolve();
  expect(await silent).toBe(true);
  await expectImportedOnce();
});

it('fails if its source is removed meanwhile, and leaves no usage', async () => {
  await deliver(ONE_FILE_MS);
  await tenant.admin.delete(`${tenant.C}/usage-sources/${(await tenant.sources())[0].id}`);
  await drainQueue();
  expect((await tenant.statusOf(job)).status).toBe('failed');
  expect([await tenant.sessions(), await tenant.storedUploads()]).toEqual([[], []]);
});
