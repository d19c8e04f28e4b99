import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { afterAll, beforeAll, inject } from 'vitest';
import { closePool } from '../../shared/db/pool.ts';
import { databaseUrl, TEMPLATE } from './constants.ts';

/** Gives the test file a database of its own, which the handlers reach as the application role. */
export function useDatabase({ empty = false } = {}) {
  const serverUrl = inject('postgresUrl');
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const ownerUrl = databaseUrl(serverUrl, name);
  const appUrl = databaseUrl(serverUrl, name, { asApp: true });
  const admin = new pg.Pool({ connectionString: serverUrl, max: 1 });
  const owner = new pg.Pool({ connectionString: ownerUrl, max: 2 }).on('error', () => {});

  beforeAll(async () => {
    await admin.query(`CREATE DATABASE ${name} TEMPLATE ${empty ? 'template0' : TEMPLATE}`);
    Object.assign(process.env, { APP_DATABASE_URL: appUrl, DATABASE_POOL_SIZE: '8' });
  });
  afterAll(async () => {
    await Promise.all([closePool(), owner.end()]);
    await admin.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await admin.end();
  });

  return {
    ownerUrl,
    appUrl,
    /** For looking at what is stored, and for arranging what the API cannot. */
    asOwner: async (text: string, values?: unknown[]) => (await owner.query(text, values)).rows,
  };
}
