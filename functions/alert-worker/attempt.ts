// One attempt at a delivery, and what follows from it.
import sql from 'sql-template-tag';
import { TEST_TYPE } from '../../shared/alerts/channel.ts';
import type { Transact } from '../../shared/db/session.ts';
import { describeError, logger } from '../../shared/logger.ts';
import { readContent } from './content.ts';
import type { Channel, Delivery, Failure } from './delivery.ts';
import { sendMail } from './mail.ts';
import { post } from './post.ts';

const [MINUTE, HOUR] = [60, 3_600];
/** The wait after each failed attempt. Together they make a day. */
const RETRY_SECONDS = [5, 25, 2 * MINUTE, 10 * MINUTE, 48 * MINUTE, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR];
/** A test that arrived hours later would only puzzle. */
const TEST_RETRIES = 3;

function secondsToRetry({ type, attempts }: Delivery, { isFinal, waitSeconds = 0 }: Failure): number | undefined {
  const seconds = RETRY_SECONDS[attempts];
  if (isFinal || !seconds || (type === TEST_TYPE && attempts >= TEST_RETRIES)) return undefined;
  return Math.max(seconds, Math.min(waitSeconds, HOUR));
}

export async function attempt(transact: Transact, channel: Channel, delivery: Delivery): Promise<void> {
  const content = await transact((db) => readContent(db, channel, delivery));
  if (!content) {
    // Its person was erased, or its client deleted.
    await transact((db) => db.rows(sql`DELETE FROM alert_deliveries WHERE id = ${delivery.id}`));
    return;
  }
  const send = channel.kind === 'email' ? sendMail : post;
  const failure = await send(channel, delivery.id, content).catch((error: unknown): Failure => {
    logger.error('A delivery could not be attempted', { delivery_id: delivery.id, failure: describeError(error) });
    return { error: 'A service that Sightline sends through was unavailable' };
  });
  const seconds = failure && secondsToRetry(delivery, failure);
  const status = failure ? (seconds ? 'pending' : 'failed') : 'delivered';
  await transact((db) =>
    db.rows(sql`
      UPDATE alert_deliveries SET status = ${status}, attempts = attempts + 1, last_error = ${failure?.error},
        last_attempt_at = now(), updated_at = now(), next_attempt_at = now() + make_interval(secs => ${seconds})
      WHERE id = ${delivery.id} AND status = 'pending'`),
  );
}
