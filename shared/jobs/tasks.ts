// Starting a task: a job that also works outside the database, and so only the worker can run it.
import { insertRecord } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { lockJobs } from '../exports/files.ts';
import { findJob, type Job, type TaskName } from './job.ts';
import { announceJob } from './queue.ts';

export async function startTask(db: Db, clientId: string, kind: TaskName, request: object): Promise<Job> {
  // The worker takes this lock too, so it cannot look for the job before the commit.
  await lockJobs(db, clientId);
  const id = await insertRecord(db, tables.jobs, { client_id: clientId, kind, request: JSON.stringify(request) });
  await announceJob({ job_id: id, client_id: clientId, partner_id: db.scope.partnerId as string, kind });
  return findJob(db, id);
}
