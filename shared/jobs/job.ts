// What the API, the worker and the infrastructure agree on about a job.
import sql, { raw } from 'sql-template-tag';
import * as z from 'zod';
import { getRecord } from '../db/records.ts';
import type { Db, Scope } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { timestamps } from '../resources/stamps.ts';

/** A job fails after this many failures in a row. */
export const MAX_ATTEMPTS = 3;
export const WORKER_TIMEOUT_SECONDS = 900;
/** An export fails after this long without progress. It leaves room for every attempt to run out of time. */
const EXPORT_DEADLINE_MINUTES = 60;
/** A task that nobody has touched for this long has lost its message. */
const TASK_DEADLINE_HOURS = 6;
const TASK_ABANDONED = 'The job was interrupted and did not resume. What it stored so far stands. Start it again';
const EXPORT_ABANDONED = 'The export did not finish in time. Export again, perhaps with a shorter period';

export const TASK_NAMES = ['import_log', 'sync_connection'] as const;
export type TaskName = (typeof TASK_NAMES)[number];
export const isTask = raw(`kind IN ('${TASK_NAMES.join("', '")}')`);

/** The worker can see no row until it has entered a tenant's scope, so the message names one. */
export const JobMessage = z.object({
  job_id: z.guid(),
  client_id: z.guid(),
  partner_id: z.guid(),
  kind: z.string().default('export'),
});
export type JobMessage = z.infer<typeof JobMessage>;

export function scopeOfJob({ partner_id, client_id }: Pick<JobMessage, 'partner_id' | 'client_id'>): Scope {
  return { partnerId: partner_id, clientIds: [client_id], actor: null };
}

export const JobStatus = z.enum(['pending', 'running', 'done', 'failed']);
export type JobStatus = z.infer<typeof JobStatus>;

/** A job's status as of now. A worker that dies leaves `running` behind, so that holds only while its lease does. */
export const currentStatus = raw(`
  CASE WHEN status IN ('done', 'failed') THEN status
       WHEN status = 'running' AND lease_expires_at > clock_timestamp() THEN 'running'
       WHEN kind = 'export' AND (attempts >= ${MAX_ATTEMPTS}
         OR CASE WHEN units_total IS NULL THEN created_at ELSE updated_at END
           + interval '${EXPORT_DEADLINE_MINUTES} minutes' <= clock_timestamp()) THEN 'failed'
       WHEN ${isTask.text} AND updated_at + interval '${TASK_DEADLINE_HOURS} hours' <= clock_timestamp() THEN 'failed'
       ELSE 'pending' END`);

export const currentFailure = sql`
  CASE WHEN ${currentStatus} = 'failed' THEN
    coalesce(failure_reason, CASE kind WHEN 'export' THEN ${EXPORT_ABANDONED} ELSE ${TASK_ABANDONED} END) END`;

export const Job = z
  .object({
    id: z.guid(),
    // Not an enum, so that a new kind breaks no client.
    kind: z
      .string()
      .describe(
        '`export`, `import_log`, `sync_connection`, `remove_source`, `erase_user`, `delete_user`, `merge_users`, `apply_retention` or `purge_client`. More may come.',
      ),
    status: JobStatus,
    progress: z.number().min(0).max(1).describe('From 0 to 1, which it is once the job is done.'),
    result: z.record(z.string(), z.unknown()).nullable().describe('What the job did. Null unless it is done.'),
    error: z.string().nullable().describe('Null unless the job has failed.'),
    ...timestamps,
  })
  .meta({ id: 'Job' });
export type Job = z.infer<typeof Job>;

export const selectJobs = sql`
  SELECT id, kind, ${currentStatus} AS status, ${currentFailure} AS error, created_at, updated_at,
    CASE WHEN status = 'done' THEN 1
         ELSE least(round(coalesce(units_done::numeric / nullif(units_total, 0), 0), 2), 0.99) END::float8 AS progress,
    CASE WHEN status = 'done' THEN coalesce(result, jsonb_build_object('row_count', row_count)) END AS result
  FROM jobs WHERE NOT is_deleted`;

export function findJob(db: Db, id: string): Promise<Job> {
  return getRecord(db, tables.jobs, selectJobs, id);
}
