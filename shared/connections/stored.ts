// How a connection is kept: its settings readable, and its secret sealed.
import sql from 'sql-template-tag';
import * as z from 'zod';
import type { Db } from '../db/session.ts';
import { type Binding, seal, unseal } from '../secrets/seal.ts';
import type { Credentials } from './settings.ts';

export type Settings =
  | { kind: 'microsoft'; tenant_id: string; application_id: string }
  | { kind: 'google'; admin_email: string; service_account_email: string }
  | { kind: 'okta'; domain: string };

export const PartState = z
  .object({
    name: z.string(),
    title: z.string(),
    state: z
      .enum(['pending', 'ok', 'unavailable', 'failed'])
      .describe('`unavailable` means that the tenant lacks a licence, a setting or a permission.'),
    message: z.string().nullable().describe('What to do about it, or something to know of a part that worked.'),
    synced_at: z.iso.datetime().nullable().describe('When it came to this state.'),
  })
  .meta({ id: 'ConnectionPart' });
export type PartState = z.infer<typeof PartState>;

export interface StoredConnection {
  id: string;
  tenant: string;
  settings: Settings;
  sealed_secret: Buffer;
  revision: number;
  source_id: string | null;
  parts: PartState[];
  cursors: Record<string, unknown>;
}

/** Locks the row until the transaction ends. */
export function lockConnection(db: Db, id: string): Promise<StoredConnection | undefined> {
  return db.first(sql`
    SELECT id, tenant, settings, sealed_secret, revision, source_id, parts, cursors
    FROM connections WHERE id = ${id} AND NOT is_deleted FOR NO KEY UPDATE`);
}

export function tenantOf(settings: Settings): string {
  if (settings.kind === 'google') return settings.admin_email.replace(/.*@/, '');
  return settings.kind === 'okta' ? settings.domain : settings.tenant_id;
}

/** What a secret belongs to. It opens for nothing else, so no change of settings can send it somewhere new. */
export function purposeOf(settings: Settings): string {
  if (settings.kind === 'google') return `google ${settings.service_account_email}`;
  return settings.kind === 'okta' ? `okta ${settings.domain}` : `microsoft ${settings.application_id}`;
}

const bindingOf = (db: Db, settings: Settings): Binding => ({
  partnerId: db.scope.partnerId as string,
  purpose: purposeOf(settings),
});

export function sealSecret(db: Db, settings: Settings, secret: string): Promise<Buffer> {
  return seal(secret, bindingOf(db, settings));
}

/** Undefined if the secret can no longer be decrypted. */
export async function openCredentials(db: Db, settings: Settings, sealed: Buffer): Promise<Credentials | undefined> {
  const secret = await unseal(sealed, bindingOf(db, settings));
  if (secret === undefined) return undefined;
  if (settings.kind !== 'google') return { ...settings, secret };
  const { kind, admin_email, service_account_email: client_email } = settings;
  return { kind, admin_email, service_account_key: { client_email, private_key: secret } };
}
