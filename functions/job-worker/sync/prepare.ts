// Makes a connection ready for a sync, or for the rest of one.
import sql from 'sql-template-tag';
import { type Credentials, PROVIDER_NAMES } from '../../../shared/connections/settings.ts';
import { lockConnection, openCredentials, type StoredConnection } from '../../../shared/connections/stored.ts';
import { liveIds } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import { createSource } from '../../../shared/usage/source.ts';
import { TaskFailure } from '../tasks/task.ts';

export interface Prepared {
  id: string;
  revision: number;
  sourceId: string;
  credentials: Credentials;
  cursors: Record<string, unknown>;
  /** Whether no sync of it has worked yet. */
  isFirst: boolean;
}

export const DELETED = 'The connection was deleted';
const UNREADABLE = 'The stored secret can no longer be decrypted, because the key has changed. Enter the secret again';

async function ensureSource(db: Db, clientId: string, stored: StoredConnection): Promise<string> {
  const { id, source_id, settings, tenant } = stored;
  if (source_id && (await liveIds(db, tables.usageSources, [source_id])).size > 0) return source_id;
  const label = `${PROVIDER_NAMES[settings.kind]} (${tenant})`;
  // A tenant that is connected again goes on with the source that it had.
  const earlier = await db.first<{ id: string }>(sql`
    SELECT id FROM usage_sources WHERE client_id = ${clientId} AND label = ${label} AND NOT is_deleted`);
  const sourceId = earlier?.id ?? (await createSource(db, clientId, { label }));
  await db.rows(sql`UPDATE connections SET source_id = ${sourceId}, cursors = '{}' WHERE id = ${id}`);
  return sourceId;
}

/** A name that the catalog has gained may match rows that were passed over, so the kept history is read again. */
async function rewindIfCatalogGrew(db: Db, id: string): Promise<void> {
  // A private app that a sync made has no author, and brings nothing new to match.
  await db.rows(sql`
    WITH catalog AS (
      SELECT greatest(
        (SELECT max(created_at) FROM catalog_sign_in_names WHERE NOT is_deleted),
        (SELECT max(created_at) FROM catalog_applications WHERE created_by_id IS NOT NULL AND NOT is_deleted)
      ) AS grown_at)
    UPDATE connections SET cursors = '{}', catalog_grown_at = grown_at FROM catalog
    WHERE id = ${id} AND grown_at > coalesce(catalog_grown_at, '-infinity')`);
}

export async function prepare(db: Db, clientId: string, id: string, isResumed: boolean): Promise<Prepared> {
  await awaitUsageLock(db, clientId);
  const stored = await lockConnection(db, id);
  if (!stored) throw new TaskFailure(DELETED);
  const credentials = await openCredentials(db, stored.settings, stored.sealed_secret);
  if (!credentials) throw new TaskFailure(UNREADABLE);
  const sourceId = await ensureSource(db, clientId, stored);
  if (!isResumed) await rewindIfCatalogGrew(db, id);
  const state = await db.one<Pick<Prepared, 'cursors' | 'isFirst'>>(sql`
    SELECT cursors, NOT has_worked AS "isFirst" FROM connections WHERE id = ${id}`);
  return { id, revision: stored.revision, sourceId, credentials, ...state };
}
