// The demo's partner and clients. Each is looked for before it is made, so an interrupted start duplicates nothing.
import { join } from 'node:path';
import { hashToken, newToken } from '../../shared/auth/tokens.ts';
import { readJsonFile, writeJsonFile } from '../data-folder/json-file.ts';
import type { Dispatch } from '../gateway/dispatch.ts';
import type { Database } from '../postgres/database.ts';
import { type Company, PARTNER } from './companies.ts';
import { type DemoApi, demoApi } from './demo-api.ts';

export interface DemoTarget {
  directory: string;
  dispatch: Dispatch;
  database: Database;
  operatorToken: string;
}

export interface DemoClient {
  id: string;
  created_at: string;
  /** The last day whose usage is committed. */
  loaded_through?: string;
  /** Once set, its departments, apps and devices are left to whoever uses the demo. */
  is_set_up?: boolean;
  /** Likewise for its connection, which a demo from an earlier release has yet to get. */
  is_connected?: boolean;
  /** By the key of the person whose computer it is. `heard_through` is in epoch milliseconds. */
  agents?: Record<string, { token: string; heard_through?: number }>;
}

interface DemoState {
  admin_token: string;
  /** By the company's domain. */
  clients: Record<string, DemoClient>;
}

export interface DemoAccount {
  admin: DemoApi;
  clients: DemoState['clients'];
  save(): void;
}

const stateFile = ({ directory }: Pick<DemoTarget, 'directory'>): string => join(directory, 'demo.json');

export function savedClients(directory: string): DemoState['clients'] {
  return readJsonFile<DemoState>(stateFile({ directory }))?.clients ?? {};
}

function accountOf(target: DemoTarget, state: DemoState): DemoAccount {
  return {
    admin: demoApi(target.dispatch, state.admin_token),
    clients: state.clients,
    save: () => writeJsonFile(stateFile(target), state),
  };
}

/** The saved account, unless the database is another one by now or the key was revoked. */
export async function savedAccount(target: DemoTarget): Promise<DemoAccount | undefined> {
  const state = readJsonFile<DemoState>(stateFile(target));
  const account = state && accountOf(target, state);
  return (await account?.admin.finds('/me')) ? account : undefined;
}

/** A key is shown only once, and the operator can neither list partners nor issue keys. So the owner does both. */
async function newKeyForExistingPartner({ database }: DemoTarget): Promise<string | undefined> {
  const token = newToken('apiKey');
  const keys = await database.asOwner(
    `INSERT INTO api_keys (partner_id, role, name, token_hash)
     SELECT partner_id, 'admin', 'Demo key', $1 FROM partner_users WHERE email = $2 ORDER BY created_at LIMIT 1
     RETURNING id`,
    [hashToken(token), PARTNER.admin.email],
  );
  return keys.length > 0 ? token : undefined;
}

/** What is known of the saved clients outlives a revoked key, as long as this database holds them. */
async function survivingClients(target: DemoTarget): Promise<DemoState['clients']> {
  const saved = Object.entries(savedClients(target.directory));
  const ids = saved.map(([, client]) => client.id);
  const found = await target.database.asOwner('SELECT FROM clients WHERE id = ANY ($1::uuid[])', [ids]);
  return found.length > 0 ? Object.fromEntries(saved) : {};
}

export async function ensureAccount(target: DemoTarget): Promise<DemoAccount> {
  const saved = await savedAccount(target);
  if (saved) return saved;
  const operator = demoApi(target.dispatch, target.operatorToken);
  const admin_token =
    (await newKeyForExistingPartner(target)) ??
    (await operator.post<{ admin_api_key: string }>('/partners', PARTNER)).admin_api_key;
  const account = accountOf(target, { admin_token, clients: await survivingClients(target) });
  account.save();
  return account;
}

export async function ensureClient(account: DemoAccount, { name, timezone, currency, domain }: Company): Promise<void> {
  if (account.clients[domain]) return;
  const { data } = await account.admin.get<{ data: DemoClient[] }>(`/clients?q=${encodeURIComponent(name)}`);
  const { id, created_at } =
    data[0] ?? (await account.admin.post<DemoClient>('/clients', { name, timezone, currency }));
  // Devices come last, so a client that has some was set up under a demo.json that is lost.
  const devices = await account.admin.get<{ total: number }>(`/clients/${id}/devices/summary`);
  account.clients[domain] = { id, created_at, is_set_up: devices.total > 0 };
  account.save();
}

/** A demo client that someone has deleted stays deleted. */
export async function liveClient(account: DemoAccount, { domain }: Company): Promise<DemoClient | undefined> {
  const client = account.clients[domain];
  return client && (await account.admin.finds(`/clients/${client.id}`)) ? client : undefined;
}
