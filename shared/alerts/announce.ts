import type { Db } from '../db/session.ts';
import { frameInSource } from '../http/source-frames.ts';
import { describeError, logger } from '../logger.ts';
import { queueAlertMessage } from './queue.ts';

/** The most that a queue in trouble can add to a request. */
const PATIENCE_MS = 1_000;

const announced = new WeakSet<Db>();

/** Called in a transaction that has written alerts, so that their delivery starts once it commits. */
export async function announceAlerts(db: Db): Promise<void> {
  const { partnerId } = db.scope;
  if (!partnerId || announced.has(db)) return;
  announced.add(db);
  db.afterCommit(() =>
    queueAlertMessage({ partner_id: partnerId }, PATIENCE_MS).catch((error: unknown) =>
      logger.warn('Alerts could not be announced, and wait for the schedule', {
        failure: describeError(error, frameInSource),
      }),
    ),
  );
}
