import { join } from 'node:path';
import pg from 'pg';
import { setting } from '../../shared/environment.ts';
import { prepareDatabase } from './prepare-database.ts';

export async function handler(): Promise<unknown> {
  const owner = new pg.Client({ connectionString: setting('OWNER_DATABASE_URL') });
  await owner.connect();
  try {
    const migrationsDirectory = join(import.meta.dirname, 'migrations');
    return await prepareDatabase(owner, { migrationsDirectory, operatorToken: setting('OPERATOR_TOKEN') });
  } finally {
    await owner.end();
  }
}
