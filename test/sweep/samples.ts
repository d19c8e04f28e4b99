// What the sweeps cannot work out from a declaration. A new endpoint needs at most a line here.
import { publishRelease, releaseBody, uploadedDraft } from '../support/agent-releases.ts';
import { uploadLog } from '../support/logs.ts';
import { newCatalogApp } from '../support/tenants.ts';
import { aws, TODAY, uniqueName } from './tenant.ts';

/** Id fields that are not named after the id in tenant.ts. A path's bare `{id}` goes by the segment before it. */
export const ID_NAMES = {
  summary_id: 'alert_id',
  owner_id: 'user_id',
  member_id: 'member_app_id',
  source_id: 'usage_source_id',
  'usage-sources': 'usage_source_id',
  'url-patterns': 'url_pattern_id',
  'visitor-patterns': 'visitor_pattern_id',
  'sign-in-names': 'sign_in_name_id',
  'desktop-aliases': 'desktop_alias_id',
};

const newPerson = () => ({ email: `${uniqueName()}@example.com`, display_name: 'Person', role: 'viewer' });

let releaseCount = 0;
const newVersion = () => `1.0.${releaseCount++}`;

const publishWhole = (version) => publishRelease(version, { packages: true });

async function versionMadeBy(make) {
  const version = newVersion();
  await make(version);
  return version;
}

/** By field name. Ids, enums, booleans, numbers, dates, instants and email addresses need none. */
export const FIELD_SAMPLES = {
  name: uniqueName,
  display_name: uniqueName,
  canonical_name: uniqueName,
  comment: uniqueName,
  tenant_id: () => crypto.randomUUID(),
  application_id: () => crypto.randomUUID(),
  slug: () => 'github',
  note: uniqueName,
  kept_reason: uniqueName,
  currency: () => 'EUR',
  alias: uniqueName,
  source: uniqueName,
  unique_key: uniqueName,
  user_key: uniqueName,
  stored_for: uniqueName,
  pattern: () => `${uniqueName()}.test`,
  version: () => versionMadeBy(publishWhole),
  timezone: () => 'Europe/Berlin',
  // An admin cannot be limited to clients.
  role: () => 'viewer',
  enrollment_token: async ({ admin, C }) => (await admin.get(C)).enrollment_token.value,
  code: async ({ admin }) => (await admin.post('/partner-users', newPerson())).invitation_code,
};

export const FORMAT_SAMPLES = {
  date: () => TODAY,
  'date-time': () => new Date().toISOString(),
  email: () => newPerson().email,
};

const unusedCatalogApp = async ({ admin }) => ({ catalog_app_id: (await newCatalogApp(admin, uniqueName())).id });
const withProcess = ({ partner }) => ({ fields: { process: partner.mark } });

/**
 * By endpoint name, given the tenant; may be async. `params` sets path parameters. `fields` sets query and body fields
 * at any depth, optional ones too. `body` (a Buffer is sent as it is) and `headers` replace the generated ones.
 */
export const OVERRIDES = {
  createApp: async (tenant) => ({ fields: await unusedCatalogApp(tenant) }),
  createAlertChannel: () => ({ fields: { url: 'https://hooks.example.com/in' } }),
  createAppPolicy: async (tenant) => ({ fields: await unusedCatalogApp(tenant) }),
  createConnection: () => ({ fields: { secret: uniqueName() } }),
  // A client may have only so many unfinished jobs, and only a finished one has a file.
  createExport: () => aws.drainQueue(),
  downloadExport: () => aws.drainQueue(),
  getExportLink: () => aws.drainQueue(),
  async createLogImport({ admin, C }) {
    await aws.drainQueue();
    return { fields: await uploadLog(admin, C, uniqueName()) };
  },
  deleteCatalogApp: async (tenant) => ({ params: await unusedCatalogApp(tenant) }),
  async deleteUser({ admin, C, device }) {
    const user_key = uniqueName();
    await device.post('/agent/heartbeats', { heartbeats: [{ user_key, generated_at: new Date().toISOString() }] });
    return { params: { user_id: (await admin.get(`${C}/users`, { q: user_key })).data[0].id } };
  },
  deleteEnrollmentToken: async ({ admin, C }) => ({
    params: { enrollment_token_id: (await admin.post(`${C}/enrollment-tokens`)).id },
  }),
  createAgentRelease: () => ({ body: releaseBody(newVersion(), { packages: true }) }),
  publishAgentRelease: async () => ({ params: { version: await versionMadeBy(uploadedDraft) } }),
  async keepSeat({ admin, C, ids }) {
    await admin.post(`${C}/apps/${ids.app_id}/seats`, { user_ids: [ids.user_id] });
  },
  importUsers: () => ({
    body: Buffer.from(`Email\n${uniqueName()}@example.com`),
    headers: { 'content-type': 'text/csv' },
  }),
  importSeats: () => OVERRIDES.importUsers(),
  mergeUser: ({ ids }) => ({ fields: { user_id: ids.colleague_id } }),
  importUsage: withProcess,
  reportUsage: withProcess,
};

/** Run once before a sweep, since `latest` names no version to make. */
export const prepareShared = () => versionMadeBy(publishWhole);

/** After one of these succeeds, the tenant lacks something that other requests name. */
export const USES_UP_TENANT = /^DELETE |\/(erase|merge|publish|resolve)$/;
