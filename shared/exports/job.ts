// What the API, the worker and the infrastructure agree on about a job.
import sql, { raw } from 'sql-template-tag';
import * as z from 'zod';
import type { Db } from '../db/session.ts';

export const MAX_ATTEMPTS = 3;
export const WORKER_TIMEOUT_SECONDS = 900;
/** No attempt starts later. It leaves room for every attempt to run out of time. */
export const DEADLINE_MINUTES = 60;
export const RETENTION_DAYS = 7;

/** The worker can see no row until it has entered a tenant's scope, so the message names one. */
export const JobMessage = z.object({ job_id: z.guid(), client_id: z.guid(), partner_id: z.guid() });
export type JobMessage = z.infer<typeof JobMessage>;

export const JobStatus = z.enum(['pending', 'running', 'done', 'failed']);
export type JobStatus = z.infer<typeof JobStatus>;

/** A row of export_jobs' status as of now, so that neither a dead worker nor a lost message leaves it unfinished. */
export const currentStatus = raw(`
  CASE WHEN status IN ('done', 'failed') THEN status
       WHEN status = 'running' AND lease_expires_at > clock_timestamp() THEN 'running'
       WHEN attempts >= ${MAX_ATTEMPTS} OR created_at + interval '${DEADLINE_MINUTES} minutes' <= clock_timestamp() THEN 'failed'
       ELSE 'pending' END`);

export function fileKey(clientId: string, jobId: string, attempt: number): string {
  return `${clientId}/${jobId}/${attempt}.csv`;
}

/** Every file that a job's attempts may have written. */
export function allFileKeys(clientId: string, { id, attempts }: { id: string; attempts: number }): string[] {
  return Array.from({ length: attempts }, (_, index) => fileKey(clientId, id, index + 1));
}

/**
 * Held while a job is created, so that a worker which takes it too sees the job that its message announced.
 * It is not the usage lock, or a slow queue would hold up ingest. Whoever needs both takes the usage lock first.
 */
export async function lockJobs(db: Db, clientId: string): Promise<void> {
  await db.rows(sql`SELECT pg_advisory_xact_lock(hashtextextended(${`exports ${clientId}`}, 0))`);
}
