import { join } from 'node:path';
import type pg from 'pg';
import { hashToken } from '../../shared/auth/tokens.ts';
import { givingWay } from '../../shared/db/give-way.ts';
import { installRoutines, migrate } from '../../shared/db/migrate.ts';
import { loadStarterCatalog } from './starter-catalog/load.ts';

/** Makes this the one token that the operator signs in with. */
export async function setOperatorToken(owner: pg.Client, token: string): Promise<void> {
  await owner.query(
    `WITH replaced AS (DELETE FROM operator_tokens WHERE token_hash <> $1)
     INSERT INTO operator_tokens VALUES ($1) ON CONFLICT DO NOTHING`,
    [hashToken(token)],
  );
}

/** Brings a database, empty or not, up to this release. Running it again changes nothing. */
export async function prepareDatabase(
  owner: pg.Client,
  { migrationsDirectory, operatorToken }: { migrationsDirectory: string; operatorToken: string },
  timeLeft?: () => number,
): Promise<{ migrations: string[] }> {
  const migrations = await migrate(owner, migrationsDirectory, undefined, timeLeft);
  await installRoutines(owner, join(migrationsDirectory, '../routines'), timeLeft);
  await setOperatorToken(owner, operatorToken);
  await givingWay(owner, () => loadStarterCatalog(owner), timeLeft);
  return { migrations };
}
