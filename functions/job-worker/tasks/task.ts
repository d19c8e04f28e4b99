import type { Db, Transact } from '../../../shared/db/session.ts';

export interface TaskRun<Request, Checkpoint> {
  jobId: string;
  clientId: string;
  request: Request;
  /** The last one saved, by this worker or an earlier one. */
  checkpoint: Checkpoint | undefined;
  /** In epoch milliseconds. A task that is not done by then saves, and gives UNFINISHED within a minute. */
  until: number;
  /** Throws once another worker has the job. Keep each transaction short, and wait for nothing else inside it. */
  transact: Transact;
  /** Progress runs from 0 to 1. Without a checkpoint, the last one stands. With `db`, it is part of that transaction. */
  save(progress: number, checkpoint?: Checkpoint, db?: Db): Promise<void>;
}

export const UNFINISHED = Symbol('unfinished');

/** Ends a job at once, and is shown to its caller. Any other error is retried. */
export class TaskFailure extends Error {}

export interface Task<Request = never, Checkpoint = never> {
  /** Gives the job's result. After a crash it runs again from the checkpoint, so all that it does must be safe to repeat. */
  run(run: TaskRun<Request, Checkpoint>): Promise<object | typeof UNFINISHED>;
  /** Runs just before the job is marked as done or as failed, and so must be safe to repeat too. */
  cleanUp?(run: TaskRun<Request, Checkpoint>, failure: string | undefined): Promise<void>;
}
