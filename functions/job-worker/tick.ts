// Starts whatever is due. A tick that is missed or comes twice does no harm.
import sql from 'sql-template-tag';
import { startSync } from '../../shared/connections/start-sync.ts';
import { lookUp, transaction } from '../../shared/db/session.ts';
import { scopeOfJob } from '../../shared/jobs/job.ts';
import { describeError, logger } from '../../shared/logger.ts';
import { sweepDeliveries } from './sweep-deliveries.ts';

type Due = Record<'id' | 'client_id' | 'partner_id', string>;

export async function tick(): Promise<{ syncs_started: number }> {
  await lookUp(sql`SELECT raise_due_alerts()`);
  const found = await lookUp<{ due: Due[] | null }>(sql`SELECT json_agg(due) AS due FROM due_connections() due`);
  let started = 0;
  for (const due of found?.due ?? []) {
    try {
      await transaction(scopeOfJob(due), (db) => startSync(db, due.client_id, due.id));
      started++;
    } catch (error) {
      // It stays due, and costs no other its turn.
      logger.error('A sync could not be started', { connection_id: due.id, failure: describeError(error) });
    }
  }
  await sweepDeliveries();
  return { syncs_started: started };
}
