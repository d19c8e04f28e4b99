// Whether an App is approved or prohibited: as staff decided for its client, or else as the partner's policy says.
import sql, { type Sql } from 'sql-template-tag';
import type { Db } from './db/session.ts';

/** 0.1.0 approves without recording a decision, and may do so while a deploy runs. Of apps as `a`. */
export const staffDecision = sql`
  coalesce(a.staff_decision, CASE WHEN a.is_approved AND NOT a.is_set_by_policy THEN 'approved' END)`;

/**
 * Whoever makes or decides on Apps shares this lock, and a change of policy has it alone, so that neither misses the
 * other. Take it before locking any App.
 */
export async function lockPolicies(db: Db, purpose: 'to read' | 'to change'): Promise<void> {
  const lock = sql`hashtextextended(${`policies ${db.scope.partnerId}`}, 0)`;
  await db.rows(
    purpose === 'to read'
      ? sql`SELECT pg_advisory_xact_lock_shared(${lock})`
      : sql`SELECT pg_advisory_xact_lock(${lock})`,
  );
}

/**
 * Brings the apps, as `a`, that meet a condition in line with their decisions. Each real change is one history event,
 * under the name of `actor`.
 */
export async function settleApprovals(db: Db, which: Sql, actor = db.scope.actor): Promise<void> {
  await db.rows(sql`
    WITH ruled AS MATERIALIZED (
      SELECT a.id, a.is_approved, a.is_prohibited, a.is_set_by_policy, ${staffDecision} AS decision,
             policy.id AS policy_id, policy.status, policy.note
      FROM apps a LEFT JOIN app_policies policy ON policy.catalog_app_id = a.catalog_app_id AND NOT policy.is_deleted
      WHERE ${which} ORDER BY a.id FOR NO KEY UPDATE OF a
    ), judged AS (
      SELECT *, policy_id IS NOT NULL AND (decision IS NULL OR (decision = 'unapproved' AND status = 'prohibited')) AS by_policy
      FROM ruled
    ), due AS (
      SELECT *, verdict = 'approved' AS approves, verdict = 'prohibited' AS prohibits
      FROM judged, coalesce(CASE WHEN by_policy THEN status ELSE decision END, 'open') verdict
    ), changed AS (
      UPDATE apps SET is_approved = approves, is_prohibited = prohibits, is_set_by_policy = by_policy,
        staff_decision = decision, updated_at = now(), updated_by_id = ${actor?.id}::uuid,
        approved_by_id = CASE WHEN approves AND due.is_approved THEN approved_by_id WHEN approves THEN ${actor?.id}::uuid END
      FROM due
      WHERE apps.id = ANY (ARRAY(SELECT id FROM due)) AND apps.id = due.id
        AND (due.is_approved, due.is_prohibited, due.is_set_by_policy) <> (approves, prohibits, by_policy)
      RETURNING apps.client_id, due.*
    )
    INSERT INTO app_history (client_id, app_id, event_type, actor_id, actor_name, comment, metadata)
    SELECT client_id, id, 'approval_status_changed', ${actor?.id}::uuid, ${actor?.name}, CASE WHEN by_policy THEN note END,
      jsonb_strip_nulls(jsonb_build_object(
        'is_approved', approves,
        'is_prohibited', CASE WHEN prohibits <> is_prohibited THEN prohibits END,
        'by_policy', CASE WHEN by_policy OR (is_set_by_policy AND policy_id IS NULL) THEN true END))
    FROM changed WHERE (is_approved, is_prohibited) <> (approves, prohibits)`);
}
