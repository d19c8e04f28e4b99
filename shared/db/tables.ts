import type { Table } from './records.ts';

export const tables = {
  partners: { name: 'partners', noun: 'Partner' },
  partnerUsers: {
    name: 'partner_users',
    noun: 'Partner user',
    conflicts: {
      partner_users_email_key: 'email already belongs to one of your partner users',
      partner_users_identity_key: 'This sign-in already belongs to a partner user',
    },
  },
  apiKeys: { name: 'api_keys', noun: 'API key' },
  clients: { name: 'clients', noun: 'Client' },
  enrollmentTokens: { name: 'enrollment_tokens', noun: 'Enrollment token' },
  devices: { name: 'devices', noun: 'Device' },
  users: { name: 'users', noun: 'User' },
  departments: {
    name: 'departments',
    noun: 'Department',
    conflicts: { departments_name_key: 'name already belongs to another department' },
  },
  apps: {
    name: 'apps',
    noun: 'App',
    conflicts: { apps_catalog_app_key: 'catalog_app_id is already an app of this client' },
  },
  appPolicies: {
    name: 'app_policies',
    noun: 'Policy',
    conflicts: { app_policies_app_key: 'catalog_app_id already has a policy' },
  },
  alerts: { name: 'alerts', noun: 'Alert' },
  alertChannels: { name: 'alert_channels', noun: 'Channel' },
  alertDeliveries: { name: 'alert_deliveries', noun: 'Delivery' },
  usageSources: { name: 'usage_sources', noun: 'Usage source' },
  connections: {
    name: 'connections',
    noun: 'Connection',
    conflicts: { connections_tenant_key: 'This client already has a connection to that tenant' },
  },
  jobs: { name: 'jobs', noun: 'Job' },
  exportJobs: { name: 'export_jobs', noun: 'Export' },
  unmatchedSignals: { name: 'unmatched_signals', noun: 'Unmatched signal' },
  agentReleases: {
    name: 'agent_releases',
    noun: 'Agent release',
    conflicts: { agent_releases_version_key: 'version has already been published, and published files never change' },
  },
  catalogApps: {
    name: 'catalog_applications',
    noun: 'Catalog app',
    conflicts: { catalog_applications_name_key: 'canonical_name already belongs to another catalog app' },
  },
  catalogVendors: {
    name: 'catalog_vendors',
    noun: 'Vendor',
    conflicts: { catalog_vendors_name_key: 'name already belongs to another vendor' },
  },
  catalogCategories: {
    name: 'catalog_categories',
    noun: 'Category',
    conflicts: { catalog_categories_name_key: 'name already belongs to another category' },
  },
  urlPatterns: {
    name: 'catalog_url_patterns',
    noun: 'URL pattern',
    conflicts: { catalog_url_patterns_pattern_key: 'pattern already belongs to a catalog app' },
  },
  visitorPatterns: {
    name: 'catalog_visitor_patterns',
    noun: 'Visitor pattern',
    conflicts: { catalog_visitor_patterns_pattern_key: 'pattern is already a visitor pattern of a catalog app' },
  },
  signInNames: {
    name: 'catalog_sign_in_names',
    noun: 'Sign-in name',
    conflicts: { catalog_sign_in_names_name_key: 'name is already a sign-in name of a catalog app' },
  },
  desktopAliases: {
    name: 'catalog_desktop_aliases',
    noun: 'Desktop alias',
    conflicts: { catalog_desktop_aliases_process_key: 'alias already belongs to a catalog app' },
  },
} as const satisfies Record<string, Table>;
