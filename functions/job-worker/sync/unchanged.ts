// Staff may change or delete a connection, or remove its source, while it syncs.
import sql from 'sql-template-tag';
import type { Db, Transact } from '../../../shared/db/session.ts';
import { TaskFailure } from '../tasks/task.ts';
import { DELETED, type Prepared } from './prepare.ts';

/** The sync starts again, with the new credentials. */
export class ConnectionChanged extends Error {}

export async function requireUnchanged(db: Db, { id, revision, sourceId }: Prepared): Promise<void> {
  const now = await db.first<{ revision: number; has_source: boolean }>(sql`
    SELECT revision, EXISTS (SELECT FROM usage_sources WHERE id = ${sourceId} AND NOT is_deleted) AS has_source
    FROM connections WHERE id = ${id} AND NOT is_deleted`);
  if (!now) throw new TaskFailure(DELETED);
  if (now.revision !== revision) throw new ConnectionChanged();
  if (!now.has_source) throw new TaskFailure('Its usage source was removed during the sync. Sync again to start anew');
}

/** The check comes last, when the work holds the locks that such a change needs too. */
export function whileUnchanged(transact: Transact, connection: Prepared): Transact {
  return (work) =>
    transact(async (db) => {
      const result = await work(db);
      await requireUnchanged(db, connection);
      return result;
    });
}
