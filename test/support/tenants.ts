import { caller } from './api.ts';
import { OPERATOR_TOKEN } from './constants.ts';

export const operator = caller(OPERATOR_TOKEN);

export async function newPartner(name = 'Partner') {
  const partner = await operator.post('/partners', {
    name,
    admin: { email: 'admin@example.com', display_name: 'Admin' },
  });
  return { partner, admin: caller(partner.admin_api_key) };
}

/** `C` is the client's path and `U` that of its utilization list. */
export async function newClient(admin, { name = 'Client', timezone = 'UTC' } = {}) {
  const client = await admin.post('/clients', { name, timezone });
  const C = `/clients/${client.id}`;
  return {
    client,
    C,
    U: `${C}/analytics/apps/utilization`,
    importUsage: (reports, source = 'test') => admin.post(`${C}/usage-imports`, { source, reports }),
  };
}

/** A new partner with one client. */
export async function newTenant(options = {}) {
  const { partner, admin } = await newPartner();
  return { partner, admin, ...(await newClient(admin, options)) };
}

/** A private catalog app that the process `<name>` and the hosts under `<name>.test` match. */
export function newCatalogApp(admin, name: string, fields = {}) {
  const slug = name.toLowerCase().replaceAll(' ', '-');
  const signals = { url_patterns: [`*.${slug}.test`], desktop_aliases: [name] };
  return admin.post('/catalog-apps', { canonical_name: name, type: 'desktop', ...signals, ...fields });
}

/** `signal` is a URL if it has a scheme, else a process. */
export function report(user_key: string, activity_date: string, signal: string, active_ms = 1000, session_count = 1) {
  return { user_key, activity_date, [signal.includes('://') ? 'url' : 'process']: signal, active_ms, session_count };
}

/** A caller with an API key of its own. */
export async function newKey(admin, role: string, fields = {}) {
  const key = await admin.post('/api-keys', { name: `${role} key`, role, ...fields });
  return { ...caller(key.token), id: key.id };
}

/** An enrolled device, as a caller. It replaces the client's enrollment token. */
export async function newDevice(admin, C: string, fields = {}) {
  const { value } = await admin.post(`${C}/enrollment-tokens`);
  const device = { unique_key: crypto.randomUUID(), name: 'Laptop', ...fields };
  const { device_id, device_token } = await caller().post('/agent/enroll', { enrollment_token: value, device });
  return { ...caller(device_token), id: device_id };
}

/** The ids of a client's users by key, or of its apps or departments by name. */
export async function idsOf(admin, listPath: string) {
  const rows = await admin.all(listPath);
  return Object.fromEntries(rows.map((row) => [row.user_key ?? row.catalog_app?.canonical_name ?? row.name, row.id]));
}
