import { runner } from 'node-pg-migrate';
import type pg from 'pg';

/** Applies the pending migrations as the owner, all or none. A second run at the same time waits for the first. */
export async function migrate(owner: pg.Client, directory: string, count?: number): Promise<string[]> {
  const applied = await runner({
    dbClient: owner,
    dir: directory,
    direction: 'up',
    count,
    migrationsTable: 'schema_migrations',
    singleTransaction: true,
    advisoryLockMode: 'wait',
    log: () => {},
  });
  return applied.map((migration) => migration.name);
}
