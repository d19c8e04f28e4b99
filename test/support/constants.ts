import { join } from 'node:path';
import { PROJECT_ROOT } from '../../shared/paths.ts';

export const TEMPLATE = 'sightline_template';
export const APP_PASSWORD = 'app';
export const OPERATOR_TOKEN = 'slo_operator-token-for-tests';
export const MIGRATIONS = join(PROJECT_ROOT, 'shared/db/migrations');

export function databaseUrl(serverUrl: string, database: string, { asApp = false } = {}) {
  const url = new URL(serverUrl);
  url.pathname = database;
  if (asApp) Object.assign(url, { username: 'sightline_app', password: APP_PASSWORD });
  return url.href;
}
