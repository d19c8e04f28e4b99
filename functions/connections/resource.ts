import sql from 'sql-template-tag';
import * as z from 'zod';
import { unfinishedSync } from '../../shared/connections/start-sync.ts';
import { PartState } from '../../shared/connections/stored.ts';
import { getRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { timestamp, timestamps } from '../../shared/resources/stamps.ts';

const settingOf = (kind: string): z.ZodNullable<z.ZodString> =>
  z.string().nullable().describe(`Null unless the kind is \`${kind}\`.`);

export const Connection = z
  .object({
    id: z.guid(),
    kind: z.enum(['microsoft', 'google', 'okta']),
    tenant_id: settingOf('microsoft'),
    application_id: settingOf('microsoft'),
    admin_email: settingOf('google'),
    service_account_email: settingOf('google'),
    domain: settingOf('okta'),
    secret_updated_at: timestamp,
    status: z
      .enum(['pending', 'ok', 'partial', 'failed'])
      .describe('How the last sync ended. It is `pending` until one has, and again after a change of credentials.'),
    message: z.string().nullable().describe('Why the last sync failed.'),
    parts: z.array(PartState).describe('Empty until the first sync starts.'),
    is_paused: z.boolean(),
    last_sync_at: timestamp.nullable(),
    next_sync_at: timestamp.nullable().describe('It syncs at the first scheduled round after this. Null while paused.'),
    job_id: z.guid().nullable().describe('The sync that is waiting or running.'),
    source_id: z.guid().nullable().describe('The usage source that holds what it found.'),
    ...timestamps,
  })
  .meta({ id: 'Connection' });
export type Connection = z.infer<typeof Connection>;

export const selectConnections = sql`
  SELECT id, kind, settings ->> 'tenant_id' AS tenant_id, settings ->> 'application_id' AS application_id,
    settings ->> 'admin_email' AS admin_email, settings ->> 'service_account_email' AS service_account_email,
    settings ->> 'domain' AS domain, secret_updated_at, status, message, parts, is_paused, last_sync_at,
    CASE WHEN NOT is_paused THEN next_sync_at END AS next_sync_at, ${unfinishedSync} AS job_id,
    (SELECT id FROM usage_sources WHERE id = c.source_id AND NOT is_deleted) AS source_id, created_at, updated_at
  FROM connections c WHERE NOT is_deleted`;

export function findConnection(db: Db, id: string): Promise<Connection> {
  return getRecord(db, tables.connections, selectConnections, id);
}
