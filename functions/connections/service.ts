import { isDeepStrictEqual } from 'node:util';
import sql from 'sql-template-tag';
import type { ConnectionKind } from '../../shared/connections/settings.ts';
import {
  lockConnection,
  purposeOf,
  type Settings,
  type StoredConnection,
  sealSecret,
  tenantOf,
} from '../../shared/connections/stored.ts';
import { actorId, type Columns, insertRecord, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError, invalidField, notFound } from '../../shared/errors.ts';
import { lockJobs } from '../../shared/exports/files.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { forgetAccess } from '../../shared/usage/source.ts';
import type { ConnectionChanges, NewConnection } from './bodies.ts';
import { storedSecret, updateOtherUsers } from './registration.ts';

export const MAX_CONNECTIONS = 50;

const FIELDS: Record<ConnectionKind, string[]> = {
  microsoft: ['tenant_id', 'application_id', 'secret', 'for_all_clients'],
  google: ['admin_email', 'service_account_key'],
  okta: ['domain', 'secret'],
};

/** The last sync says nothing of new credentials, so the next round tries them. */
const UNTRIED = { revision: sql`revision + 1`, status: 'pending', message: null, next_sync_at: sql`now()` };

/** Parts what may be shown from what may not. */
function split({ secret, service_account_key: key, ...shown }: ConnectionChanges): { shown: object; secret?: string } {
  return key
    ? { shown: { ...shown, service_account_email: key.client_email }, secret: key.private_key }
    : { shown, secret };
}

async function secretColumns(db: Db, settings: Settings, secret: string | undefined): Promise<Columns> {
  if (secret) return { sealed_secret: await sealSecret(db, settings, secret), secret_updated_at: sql`now()` };
  if (settings.kind === 'microsoft') return storedSecret(db, settings);
  throw invalidField('secret', 'must be given again with a new domain');
}

const settingsColumns = (settings: Settings): Columns => ({
  kind: settings.kind,
  tenant: tenantOf(settings),
  settings: JSON.stringify(settings),
});

export async function addConnection(db: Db, clientId: string, body: NewConnection): Promise<string> {
  const { shown, secret } = split(body);
  const settings = shown as Settings;
  const columns = { ...settingsColumns(settings), ...(await secretColumns(db, settings, secret)) };
  // Any lock of the client's would do, to keep the count true.
  await lockJobs(db, clientId);
  const { count } = await db.one<{ count: number }>(sql`
    SELECT count(*) FROM connections WHERE client_id = ${clientId} AND NOT is_deleted`);
  if (count >= MAX_CONNECTIONS) throw new ApiError('conflict', `A client may have ${MAX_CONNECTIONS} connections`);
  return insertRecord(db, tables.connections, { client_id: clientId, ...columns });
}

async function requireConnection(db: Db, id: string): Promise<StoredConnection> {
  const stored = await lockConnection(db, id);
  if (!stored) throw notFound(tables.connections.noun, id);
  return stored;
}

/** Its usage stays with the source. Grants and directory links go, since nothing would keep them true. */
async function leaveSource(db: Db, { source_id }: StoredConnection): Promise<Columns> {
  if (source_id) await forgetAccess(db, source_id);
  return { source_id: null, cursors: '{}', parts: '[]', last_sync_at: null };
}

/** Gives the ids of the other connections that got the secret too. */
export async function changeConnection(
  db: Db,
  clientId: string,
  id: string,
  body: ConnectionChanges,
): Promise<string[]> {
  if (body.tenant_id || body.admin_email || body.domain) await lockUsage(db, clientId);
  const stored = await requireConnection(db, id);
  const { kind } = stored.settings;
  const { is_paused, ...given } = body;
  // For any other kind it is a reserved field, which is dropped without an error.
  if (kind !== 'microsoft') delete given.tenant_id;
  const stray = Object.keys(given).find((field) => !FIELDS[kind].includes(field));
  if (stray) throw invalidField(stray, `is not a field of a connection of the kind ${kind}`);
  const { for_all_clients, ...credentials } = given;
  const { shown, secret } = split(credentials);
  if (for_all_clients && !secret) throw invalidField('for_all_clients', 'needs a secret');

  const settings: Settings = { ...stored.settings, ...shown };
  const needsSecret = secret || purposeOf(settings) !== purposeOf(stored.settings);
  const sealed = needsSecret ? await secretColumns(db, settings, secret) : {};
  await updateRecord(db, tables.connections, id, {
    is_paused,
    ...((secret || !isDeepStrictEqual(settings, stored.settings)) && { ...settingsColumns(settings), ...UNTRIED }),
    ...(tenantOf(settings) !== stored.tenant && (await leaveSource(db, stored))),
    ...sealed,
  });
  if (!for_all_clients || settings.kind !== 'microsoft') return [];
  return updateOtherUsers(db, settings, id, { ...sealed, ...UNTRIED });
}

export async function removeConnection(db: Db, clientId: string, id: string): Promise<void> {
  await lockUsage(db, clientId);
  const left = await leaveSource(db, await requireConnection(db, id));
  const deleted = { is_deleted: true, deleted_at: sql`now()`, deleted_by_id: actorId(db) };
  await updateRecord(db, tables.connections, id, { ...left, ...deleted, sealed_secret: null, settings: '{}' });
}
