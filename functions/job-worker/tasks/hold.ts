// One worker's hold on a task. It lasts a minute and is renewed, so a dead worker's task is soon free again.
import { randomUUID } from 'node:crypto';
import sql from 'sql-template-tag';
import { type Columns, updateRecord, updateRecords } from '../../../shared/db/records.ts';
import { type Db, type Transact, transaction } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { lockJobs } from '../../../shared/exports/files.ts';
import { currentStatus, type JobMessage, type JobStatus, scopeOfJob } from '../../../shared/jobs/job.ts';

export const LEASE_SECONDS = 60;
const leaseEnd = sql`clock_timestamp() + make_interval(secs => ${LEASE_SECONDS})`;

/** Another worker has the job, or its client is gone. */
export class LostHold extends Error {}

export interface Hold extends Disposable {
  request: unknown;
  checkpoint: unknown;
  /** Attempts since the last hand-over, this one included. One that died counts too. */
  attempts: number;
  transact: Transact;
  update(columns: Columns, db?: Db): Promise<void>;
}

type Row = Pick<Hold, 'request' | 'checkpoint' | 'attempts'> & { status: JobStatus };

/** Takes the job if it is pending. Otherwise gives its status, or nothing if it is gone. */
export async function takeHold(message: JobMessage): Promise<Hold | JobStatus | undefined> {
  const [scope, holderId] = [scopeOfJob(message), randomUUID()];
  const job = await transaction(scope, async (db) => {
    await lockJobs(db, message.client_id);
    const found = await db.first<Row>(sql`
      SELECT ${currentStatus} AS status, request, checkpoint, attempts + 1 AS attempts
      FROM jobs WHERE id = ${message.job_id} AND NOT is_deleted FOR NO KEY UPDATE`);
    if (found?.status === 'pending') {
      const held = { status: 'running', holder_id: holderId, attempts: found.attempts, lease_expires_at: leaseEnd };
      await updateRecord(db, tables.jobs, message.job_id, held);
    }
    return found;
  });
  if (job?.status !== 'pending') return job?.status;

  const isMine = sql`id = ${message.job_id} AND holder_id = ${holderId}`;
  async function update(columns: Columns, open?: Db): Promise<void> {
    const write = (db: Db): Promise<string[]> => updateRecords(db, tables.jobs, isMine, columns);
    const updated = await (open ? write(open) : transaction(scope, write));
    if (updated.length === 0) throw new LostHold();
  }
  // A renewal that fails is made up for by the next, and a lost hold shows in the task's next transaction.
  const renewal = setInterval(() => update({ lease_expires_at: leaseEnd }).catch(() => {}), (LEASE_SECONDS * 1000) / 4);
  return {
    ...job,
    update,
    transact: (work) =>
      transaction(scope, async (db) => {
        if (!(await db.first(sql`SELECT plan_by_index() FROM jobs WHERE ${isMine}`))) throw new LostHold();
        return work(db);
      }),
    [Symbol.dispose]: () => clearInterval(renewal),
  };
}
