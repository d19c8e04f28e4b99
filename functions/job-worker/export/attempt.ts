// One worker's hold on an export. Only the latest attempt, within its lease, may say how the job ends.
import sql from 'sql-template-tag';
import { type Columns, updateRecord, updateRecords } from '../../../shared/db/records.ts';
import { type Scope, transaction } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { lockJobs } from '../../../shared/exports/files.ts';
import type { ExportRequest } from '../../../shared/exports/request.ts';
import { currentStatus, type JobMessage, type JobStatus, MAX_ATTEMPTS, scopeOfJob } from '../../../shared/jobs/job.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import type { Place } from './contents.ts';
import type { StoredParts } from './upload.ts';

/** What a worker that ran out of time left for the next. */
export interface Checkpoint {
  /** That of the attempt which began the file. */
  fileNumber: number;
  parts: StoredParts;
  place: Place;
  rowCount: number;
}

export interface Attempt {
  jobId: string;
  clientId: string;
  scope: Scope;
  /** From 1. */
  number: number;
  request: ExportRequest;
  checkpoint: Checkpoint | null;
}

/** A job as a worker found it. */
export interface FoundJob {
  id: string;
  status: JobStatus;
  attempts: number;
  request: ExportRequest;
  checkpoint: Checkpoint | null;
  leaseSeconds: number;
}

/** Starts an attempt, if the job is there and pending. */
export function claim(message: JobMessage, leaseMs: number): Promise<{ job?: FoundJob; attempt?: Attempt }> {
  const { job_id: jobId, client_id: clientId } = message;
  const scope = scopeOfJob(message);
  // Fixed before any wait for a lock, so that the lease ends before the message comes back.
  const leaseEnd = sql`now() + make_interval(secs => ${leaseMs / 1000})`;
  return transaction(scope, async (db) => {
    // An erasure is then either over before this attempt reads, or finds it running.
    await awaitUsageLock(db, clientId);
    await lockJobs(db, clientId);
    const job = await db.first<FoundJob>(sql`
      SELECT id, ${currentStatus} AS status, attempts, request, checkpoint,
             coalesce(ceil(extract(epoch FROM lease_expires_at - now())), 0)::integer AS "leaseSeconds"
      FROM export_jobs WHERE id = ${jobId} AND NOT is_deleted FOR NO KEY UPDATE`);
    if (job?.status !== 'pending') return { job };

    const number = job.attempts + 1;
    await updateRecord(db, tables.exportJobs, jobId, {
      status: 'running',
      attempts: number,
      lease_expires_at: leaseEnd,
      may_have_files: true,
    });
    return { job, attempt: { jobId, clientId, scope, number, request: job.request, checkpoint: job.checkpoint } };
  });
}

async function end({ jobId, scope, number }: Attempt, outcome: Columns): Promise<boolean> {
  const isHeld = sql`id = ${jobId} AND attempts = ${number} AND ${currentStatus} = 'running'`;
  const ended = await transaction(scope, (db) => updateRecords(db, tables.exportJobs, isHeld, outcome));
  return ended.length > 0;
}

export function fileNumberOf({ checkpoint, number }: Attempt): number {
  return checkpoint?.fileNumber ?? number;
}

/** False when the attempt has lost its job, to an erasure or to time. A download finds the file by `attempts`. */
export function succeed(attempt: Attempt, rowCount: number): Promise<boolean> {
  return end(attempt, { status: 'done', row_count: rowCount, attempts: fileNumberOf(attempt), checkpoint: null });
}

/** Running out of time is no failure, so the attempt is given back. False as for `succeed`. */
export function handOver(attempt: Attempt, checkpoint: Checkpoint): Promise<boolean> {
  return end(attempt, {
    status: 'pending',
    attempts: attempt.number - 1,
    checkpoint: JSON.stringify(checkpoint),
    units_done: checkpoint.place.usersDone,
    units_total: checkpoint.place.userCount,
  });
}

export async function giveUp(attempt: Attempt, { keepsParts }: { keepsParts: boolean }): Promise<void> {
  const failed = { status: 'failed', failure_reason: `The export failed ${MAX_ATTEMPTS} times. Export again later` };
  await end(attempt, {
    ...(attempt.number < MAX_ATTEMPTS ? { status: 'pending' } : failed),
    ...(!keepsParts && { checkpoint: null, units_done: 0 }),
  });
}
