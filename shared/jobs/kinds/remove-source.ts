import sql from 'sql-template-tag';
import type { Db } from '../../db/session.ts';
import { countPages, removeSomePages, untallySome } from '../../usage/remove-usage.ts';
import { forgetEvidence } from '../../usage/source.ts';
import type { StepKind } from '../steps.ts';

const USERS_PER_STEP = 500;

/** Deletes some of the users whom the source made and nothing else knows. The others stop counting as its own. */
async function removeSomeUsers(
  db: Db,
  clientId: string,
  sourceId: string,
): Promise<{ count: number; isLast: boolean }> {
  // Locked first, so that the next statement sees any heartbeat that was on its way.
  const made = await db.rows<{ id: string }>(sql`
    SELECT id FROM users WHERE client_id = ${clientId} AND created_by_source_id = ${sourceId} AND NOT is_deleted
    ORDER BY id LIMIT ${USERS_PER_STEP} FOR UPDATE`);
  const ids = made.map((user) => user.id);
  // OFFSET 0 keeps each test a look-up for one user.
  const removed = await db.rows(sql`
    DELETE FROM users u WHERE id = ANY (${ids}::uuid[]) AND NOT EXISTS (
      SELECT FROM usage_ledger WHERE user_id = u.id
      UNION ALL SELECT FROM usage_user_months WHERE user_id = u.id
      UNION ALL SELECT FROM department_members WHERE user_id = u.id
      UNION ALL SELECT FROM app_seats WHERE user_id = u.id
      UNION ALL SELECT FROM app_grants WHERE user_id = u.id
      UNION ALL SELECT FROM vendor_observations WHERE user_id = u.id
      UNION ALL SELECT FROM directory_accounts WHERE user_id = u.id
      UNION ALL SELECT FROM user_aliases WHERE user_id = u.id
      UNION ALL SELECT FROM apps WHERE client_id = ${clientId} AND owner_id = u.id
      -- A link with a time stands for a heartbeat.
      UNION ALL SELECT FROM user_devices WHERE user_id = u.id AND last_seen_at IS NOT NULL
      OFFSET 0)
    RETURNING id`);
  await db.rows(sql`UPDATE users SET created_by_source_id = NULL WHERE id = ANY (${ids}::uuid[])`);
  return { count: removed.length, isLast: ids.length < USERS_PER_STEP };
}

/** Takes all that a source sent out of every total. The source is already marked as deleted. */
export const removeSource: StepKind<{ source_id: string; remove_users: boolean }> = {
  name: 'remove_source',
  count: (db, _, { source_id }) => countPages(db, sql`source_id = ${source_id}`),
  async step(db, clientId, { source_id, remove_users }) {
    const { pages: units, isLast } = await removeSomePages(db, { clientId }, sql`source_id = ${source_id}`);
    if (!isLast || !(await untallySome(db, clientId, 'source_tag', [source_id]))) return { units, isLast: false };
    await forgetEvidence(db, clientId, source_id);
    const users = remove_users ? await removeSomeUsers(db, clientId, source_id) : { count: 0, isLast: true };
    return { units, isLast: users.isLast, totals: { removed_users: users.count } };
  },
};
