// The jobs that time starts, and those that a lost message or a failure has left unfinished.
import { randomUUID } from 'node:crypto';
import type pg from 'pg';
import sql from 'sql-template-tag';
import { appendAuditEntry } from '../../../shared/db/audit-log.ts';
import type { Db } from '../../../shared/db/session.ts';
import { currentStatus, isTask, type JobMessage, scopeOfJob } from '../../../shared/jobs/job.ts';
import { applyRetention, hasExpiredUsage } from '../../../shared/jobs/kinds/apply-retention.ts';
import { stepJobOf } from '../../../shared/jobs/kinds/index.ts';
import { PURGE_AFTER_DAYS, purgeClient } from '../../../shared/jobs/kinds/purge-client.ts';
import { createJob, noteFailure, type StepKind, takeSteps } from '../../../shared/jobs/steps.ts';
import { describeError, logger } from '../../../shared/logger.ts';
import { ownerTransactions } from './owner-transaction.ts';

const KEEP_JOBS_DAYS = 30;

async function startOnce(
  db: Db,
  clientId: string,
  kind: StepKind<Record<string, never>>,
  action: string,
): Promise<void> {
  if (await db.first(sql`SELECT FROM jobs WHERE client_id = ${clientId} AND kind = ${kind.name} AND status <> 'done'`))
    return;
  const { id } = await createJob(db, clientId, kind, {});
  await appendAuditEntry(db, { action, clientId, requestId: randomUUID(), details: { job_id: id } });
}

export async function startDueJobs(owner: pg.Client): Promise<void> {
  const { rows } = await owner.query<{ client_id: string; partner_id: string; is_deleted: boolean }>(sql`
    SELECT id AS client_id, partner_id, is_deleted FROM clients
    WHERE CASE WHEN is_deleted THEN deleted_at <= now() - make_interval(days => ${PURGE_AFTER_DAYS})
               ELSE retention_days IS NOT NULL END`);
  for (const client of rows) {
    await ownerTransactions(
      owner,
      scopeOfJob(client),
    )(async (db) => {
      if (client.is_deleted) await startOnce(db, client.client_id, purgeClient, 'purgeClient');
      else if (await hasExpiredUsage(db, client.client_id))
        await startOnce(db, client.client_id, applyRetention, 'applyRetention');
    });
  }
  await owner.query(sql`
    DELETE FROM jobs WHERE kind <> 'export' AND (status = 'done' OR ${isTask})
      AND updated_at < now() - make_interval(days => ${KEEP_JOBS_DAYS})`);
  // An abandoned task's request can name people.
  await owner.query(sql`
    UPDATE jobs SET status = 'failed', request = '{}', checkpoint = NULL
    WHERE ${isTask} AND status <> 'failed' AND ${currentStatus} = 'failed'`);
}

/** Works until the time, in epoch milliseconds, on every job that nobody else is working on. Tomorrow's run does the rest. */
export async function finishJobs(owner: pg.Client, until: number): Promise<Record<'done' | 'left' | 'failed', number>> {
  // The one that has waited longest goes first, so that a long job cannot starve the others.
  const { rows } = await owner.query<JobMessage>(sql`
    SELECT id AS job_id, client_id, kind, (SELECT partner_id FROM clients WHERE id = client_id) FROM jobs
    WHERE kind <> 'export' AND NOT ${isTask} AND ${currentStatus} IN ('pending', 'failed') ORDER BY updated_at`);
  const counts = { done: 0, left: 0, failed: 0 };
  for (const message of rows) {
    const transact = ownerTransactions(owner, scopeOfJob(message));
    try {
      counts[Date.now() < until && (await takeSteps(transact, stepJobOf(message), until)) ? 'done' : 'left']++;
    } catch (error) {
      counts.failed++;
      logger.error('A job failed', { job_id: message.job_id, failure: describeError(error) });
      await transact((db) => noteFailure(db, message.job_id));
    }
  }
  return counts;
}
