// Work that is usually quick, but has no bound. A request does as much as it has time for, and a worker does the rest.
import sql from 'sql-template-tag';
import type { Staff } from '../auth/caller.ts';
import { type Db, type Transact, transaction } from '../db/session.ts';
import { AfterCommit } from '../http/endpoint.ts';
import { jsonResponse, type Responder } from '../http/responses.ts';
import { frameInSource } from '../http/source-frames.ts';
import { describeError, logger } from '../logger.ts';
import { currentStatus, findJob, isTask, Job } from './job.ts';
import { createJob, type StepKind, takeStep, takeSteps } from './steps.ts';

/** Kept back from a request's time: no step starts in it, and the last one has half of it to end. */
const RESERVE_MS = 7_000;

export class Unfinished {
  readonly job: Job;

  constructor(job: Job) {
    this.job = job;
  }
}

/** Answers as `responder` does, or with 202 and the job. */
export function orJob<Result>(responder: Responder<Result>): Responder<Result | Unfinished> {
  return {
    ...responder,
    unfinished: Job,
    render: (result) => (result instanceof Unfinished ? jsonResponse(202, result.job) : responder.render(result)),
  };
}

interface JobRequest {
  db: Db;
  caller: Staff;
  client: { id: string };
  deadline: number;
}

/**
 * The caller holds the usage lock. The first step is part of its transaction, so small work is all or nothing, and
 * needs no queue. `answer` gives the endpoint's result once the job is done.
 */
export async function runAsJob<Request, Result>(
  { db, caller, client, deadline }: JobRequest,
  kind: StepKind<Request>,
  request: Request,
  answer: (db: Db) => Promise<Result>,
): Promise<Result | AfterCommit<Result | Unfinished>> {
  const job = await createJob(db, client.id, kind, request);
  if (await takeStep(db, job)) return answer(db);

  // Only one request of a client stays with its job, so that a row of them cannot use up the functions that others need.
  const isQueued = await db.first(sql`
    SELECT FROM jobs WHERE client_id = ${client.id} AND id <> ${job.id}
      AND kind <> 'export' AND NOT ${isTask} AND ${currentStatus} = 'running'`);
  const until = isQueued ? Date.now() : deadline - RESERVE_MS;
  // Sent before the commit, and due when this request gives up, so that the job ends even if this function dies.
  const message = { job_id: job.id, client_id: client.id, partner_id: caller.partnerId, kind: kind.name };
  // Loaded only now, so that no other request pays for the SDK.
  const { announceJob } = await import('./queue.ts');
  await announceJob(message, Math.max(Math.ceil((until - Date.now()) / 1000), 0));

  const { scope } = db;
  return new AfterCommit(async () => {
    const signal = AbortSignal.timeout(Math.max(deadline - RESERVE_MS / 2 - Date.now(), 0));
    const transact: Transact = (work) => transaction(scope, work, { signal });
    const leaveToWorker = (error: unknown): boolean => {
      logger.warn('A job is left to the worker', { job_id: job.id, failure: describeError(error, frameInSource) });
      return false;
    };
    const isDone = Date.now() < until && (await takeSteps(transact, job, until).catch(leaveToWorker));
    return transaction(scope, async (later) => (isDone ? answer(later) : new Unfinished(await findJob(later, job.id))));
  });
}

/** The `answer` of an endpoint that has no body. */
export async function nothing(): Promise<void> {}
