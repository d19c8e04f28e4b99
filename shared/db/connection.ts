import type pg from 'pg';
import { setting } from '../environment.ts';

/** How the application role connects. */
export function connectionSettings(): pg.ClientConfig {
  return { connectionString: setting('APP_DATABASE_URL') };
}
