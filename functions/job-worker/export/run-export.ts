import { type Db, transaction } from '../../../shared/db/session.ts';
import { setting } from '../../../shared/environment.ts';
import { csvFilename } from '../../../shared/exports/bounded-csv.ts';
import { allFileKeys, fileKey } from '../../../shared/exports/files.ts';
import type { JobMessage } from '../../../shared/jobs/job.ts';
import { announceJob } from '../../../shared/jobs/queue.ts';
import { logger } from '../../../shared/logger.ts';
import { deleteObjects } from '../../../shared/storage/s3.ts';
import { type Attempt, type Checkpoint, claim, fileNumberOf, giveUp, handOver, succeed } from './attempt.ts';
import { CONTENTS, PeopleChanged } from './contents.ts';
import { CsvUpload } from './upload.ts';

/** Time kept back from the function's limit, so that a slow attempt can still clean up and say that it failed. */
const CLEAN_UP_MS = 10_000;
/** This close to the function's limit, the part in hand is the last of this run. */
const RESERVE_MS = 120_000;

/** Gives the count of rows once the file is whole, and otherwise where to go on. */
async function write(db: Db, attempt: Attempt, upload: CsvUpload, until: number): Promise<number | Checkpoint> {
  const { clientId, request, checkpoint } = attempt;
  let rowCount = checkpoint?.rowCount ?? 0;
  for await (const { bytes, place, ...chunk } of CONTENTS[request.kind](db, clientId, request, checkpoint?.place)) {
    rowCount += chunk.rowCount;
    const endsPart = await upload.write(bytes);
    if (endsPart && place && Date.now() >= until) {
      return { fileNumber: fileNumberOf(attempt), parts: await upload.pause(), place, rowCount };
    }
  }
  await upload.finish();
  return rowCount;
}

function spoilsParts(error: unknown): boolean {
  return error instanceof PeopleChanged || ['NoSuchUpload', 'InvalidPart'].includes((error as Error).name);
}

/** Says whether there is more to write. */
async function writeFile(attempt: Attempt, deadline: number): Promise<boolean> {
  const { jobId, clientId, scope, request, checkpoint } = attempt;
  const file = {
    bucket: setting('EXPORTS_BUCKET'),
    key: fileKey(clientId, jobId, fileNumberOf(attempt)),
    name: csvFilename(request.kind, request),
  };
  using upload = new CsvUpload(file, checkpoint?.parts);
  try {
    const written = await transaction(scope, (db) => write(db, attempt, upload, deadline - RESERVE_MS), {
      snapshot: true,
      signal: AbortSignal.timeout(Math.max(deadline - CLEAN_UP_MS - Date.now(), 0)),
    });
    if (typeof written === 'object') {
      const isKept = await handOver(attempt, written);
      if (!isKept) await upload.abandon();
      return isKept;
    }
    const isKept = await succeed(attempt, written);
    if (!isKept) await deleteObjects(file.bucket, [file.key]);
    logger.info(isKept ? 'An export is done' : 'An export was withdrawn', { export_id: jobId, row_count: written });
    return false;
  } catch (error) {
    const keepsParts = checkpoint !== null && !spoilsParts(error);
    if (!keepsParts) await upload.abandon();
    await giveUp(attempt, { keepsParts });
    throw error;
  }
}

/** Throws when an attempt fails. While another worker has the job, it gives the seconds until its lease ends. */
export async function runExport(message: JobMessage, remainingMs: number): Promise<number | undefined> {
  const deadline = Date.now() + Math.floor(remainingMs);
  const { job, attempt } = await claim(message, remainingMs);
  if (attempt) {
    if (await writeFile(attempt, deadline)) await announceJob(message);
  } else if (job?.status === 'failed') {
    // A worker that lost this job to an erasure may have died before it could delete its file.
    await deleteObjects(setting('EXPORTS_BUCKET'), allFileKeys(message.client_id, job));
  }
  return job?.status === 'running' ? job.leaseSeconds : undefined;
}
