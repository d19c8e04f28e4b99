// What staff decide about an App for its one client, which stands whatever the partner's policy says.
import sql, { type Sql } from 'sql-template-tag';
import { lockPolicies, settleApprovals, staffDecision } from '../../shared/approvals.ts';
import { liveIds, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';

export interface Decision {
  is_approved?: boolean;
  is_prohibited?: boolean;
  follows_policy?: boolean;
}

export const decisionSource = sql`
  CASE WHEN a.is_set_by_policy THEN 'policy' WHEN ${staffDecision} IS NOT NULL THEN 'staff' END AS decision_source`;

/** Asking for what already holds decides nothing, so sending back what was read leaves an App under its policy. */
function newDecision({ is_approved, is_prohibited }: Decision): Sql {
  return sql`CASE
    WHEN ${is_approved === true} AND NOT is_approved THEN 'approved'
    WHEN ${is_prohibited === true} AND NOT is_prohibited THEN 'prohibited'
    WHEN ${is_prohibited === false} AND is_prohibited THEN 'tolerated'
    WHEN ${is_approved === false} AND is_approved THEN ${is_prohibited === false ? 'tolerated' : 'unapproved'} END`;
}

/** Gives those of the apps that exist. A concurrent call waits for the rows, and then finds nothing left to change. */
export async function decide(db: Db, appIds: string[], decision: Decision): Promise<Set<string>> {
  await lockPolicies(db, 'to read');
  const found = await liveIds(db, tables.apps, appIds, { lock: true });
  const these = sql`id = ANY (${[...found]}::uuid[])`;
  if (decision.follows_policy) {
    await updateRecords(db, tables.apps, these, { staff_decision: null, is_set_by_policy: true });
  } else {
    const staff_decision = newDecision(decision);
    await updateRecords(db, tables.apps, sql`${these} AND ${staff_decision} IS NOT NULL`, { staff_decision });
  }
  await settleApprovals(db, sql`a.${these}`);
  return found;
}
