import sql from 'sql-template-tag';
import { DELIVERY_KEPT_DAYS } from '../../shared/alerts/channel.ts';
import { queueAlertMessage } from '../../shared/alerts/queue.ts';
import { lookUp } from '../../shared/db/session.ts';
import { describeError, logger } from '../../shared/logger.ts';

/** Points the alert worker at digests that are due, and at whatever has lost its message. */
export async function sweepDeliveries(): Promise<void> {
  const due = await lookUp<{ ids: string[] }>(
    sql`SELECT ARRAY(SELECT partners_with_deliveries_due(${DELIVERY_KEPT_DAYS})) AS ids`,
  );
  for (const partner_id of due?.ids ?? []) {
    await queueAlertMessage({ partner_id }).catch((error: unknown) =>
      logger.error('Deliveries could not be started', { partner_id, failure: describeError(error) }),
    );
  }
}
