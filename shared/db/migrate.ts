import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runner } from 'node-pg-migrate';
import type pg from 'pg';
import { givingWay } from './give-way.ts';

/** Applies the pending migrations as the owner, all or none. A second run at the same time waits for the first. */
export async function migrate(
  owner: pg.Client,
  directory: string,
  count?: number,
  timeLeft?: () => number,
): Promise<string[]> {
  const run = () =>
    runner({
      dbClient: owner,
      dir: directory,
      direction: 'up',
      count,
      migrationsTable: 'schema_migrations',
      singleTransaction: true,
      advisoryLockMode: 'wait',
      log: () => {},
    });
  return (await givingWay(owner, run, timeLeft)).map((migration) => migration.name);
}

/**
 * Routines are code that runs in the database. Like the rest of the code, and unlike migrations, they are edited in
 * place, and each deploy replaces them all.
 */
export async function installRoutines(owner: pg.Client, directory: string, timeLeft?: () => number): Promise<void> {
  const routines = readdirSync(directory)
    .sort()
    .map((file) => readFileSync(join(directory, file), 'utf8'));
  // One string is one transaction. The lock makes a second run at the same time wait.
  const script = ['SELECT pg_advisory_xact_lock(2, 0);', ...routines].join('\n');
  await givingWay(owner, () => owner.query(script), timeLeft);
}
