import { releaseSummary } from '../../../shared/alerts/raise.ts';
import { type JobMessage, MAX_ATTEMPTS } from '../../../shared/jobs/job.ts';
import { announceJob } from '../../../shared/jobs/queue.ts';
import { type Hold, LEASE_SECONDS, LostHold, takeHold } from './hold.ts';
import { type Task, TaskFailure, type TaskRun, UNFINISHED } from './task.ts';

/** Kept back from the function's limit, for the work in hand and the hand-over. */
const RESERVE_MS = 120_000;
const PROGRESS_UNITS = 1_000;
const FAILED = `The job failed ${MAX_ATTEMPTS} times in a row. What it stored so far stands. Start it again later`;

const RELEASED = { status: 'pending', holder_id: null };
// A request can name people, and must not outlive their erasure.
const ENDED = { request: '{}', checkpoint: null, holder_id: null };

function runOf(hold: Hold, message: JobMessage, until: number): TaskRun<unknown, unknown> {
  const run: TaskRun<unknown, unknown> = {
    jobId: message.job_id,
    clientId: message.client_id,
    request: hold.request,
    checkpoint: hold.checkpoint ?? undefined,
    until,
    transact: hold.transact,
    async save(progress, checkpoint, db) {
      const units = { units_done: Math.round(progress * PROGRESS_UNITS), units_total: PROGRESS_UNITS };
      await hold.update(checkpoint ? { ...units, checkpoint: JSON.stringify(checkpoint) } : units, db);
      run.checkpoint = checkpoint ?? run.checkpoint;
    },
  };
  return run;
}

async function end(
  task: Task<unknown, unknown>,
  run: TaskRun<unknown, unknown>,
  failure: string | undefined,
): Promise<void> {
  await task.cleanUp?.(run, failure);
  await run.transact((db) => releaseSummary(db, run.clientId, run.jobId));
}

async function attempt(task: Task<unknown, unknown>, hold: Hold, run: TaskRun<unknown, unknown>): Promise<boolean> {
  try {
    if (hold.attempts > MAX_ATTEMPTS) throw new TaskFailure(FAILED);
    const result = await task.run(run);
    if (result === UNFINISHED) {
      await hold.update({ ...RELEASED, attempts: 0 });
      return false;
    }
    await end(task, run, undefined);
    await hold.update({ ...ENDED, status: 'done', result: JSON.stringify(result) });
  } catch (error) {
    if (error instanceof LostHold) return true;
    if (!(error instanceof TaskFailure)) {
      await hold.update(RELEASED);
      throw error;
    }
    await end(task, run, error.message);
    await hold.update({ ...ENDED, status: 'failed', failure_reason: error.message });
  }
  return true;
}

/** Throws when an attempt fails. While another worker has the job, it gives the seconds after which to look again. */
export async function runTask(
  task: Task<unknown, unknown>,
  message: JobMessage,
  remainingMs: number,
): Promise<number | undefined> {
  const until = Date.now() + remainingMs - RESERVE_MS;
  const found = await takeHold(message);
  if (typeof found !== 'object') return found === 'running' ? LEASE_SECONDS : undefined;
  using hold = found;
  const hasEnded = await attempt(task, hold, runOf(hold, message, until));
  if (!hasEnded) await announceJob(message);
  return undefined;
}
