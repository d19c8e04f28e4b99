import sql, { raw } from 'sql-template-tag';
import { getRecord, type Table } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { ApiError } from '../../shared/errors.ts';

/** The operator owns the shared rows, and an admin its partner's. Row-level security hides all others. */
export async function requireOwn(db: Db, table: Table, id: string): Promise<void> {
  const select = sql`SELECT id, partner_id FROM ${raw(table.name)} WHERE NOT is_deleted`;
  const row = await getRecord<{ partner_id: string | null }>(db, table, select, id);
  if (row.partner_id !== db.scope.partnerId) {
    throw new ApiError('forbidden', `${table.noun} is in the shared catalog, which only the operator can change`);
  }
}
