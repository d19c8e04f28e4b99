import { join } from 'node:path';
import type pg from 'pg';
import { daily } from './daily/daily.ts';
import { enableIamSignIn } from './owner.ts';
import { prepareDatabase } from './prepare-database.ts';
import { rebuildRollups } from './rollups/rebuild.ts';
import { verifyRollups } from './rollups/verify.ts';
import { operatorToken } from './secrets.ts';
import type { Task } from './task.ts';

async function migrate(owner: pg.Client, _event: unknown, timeLeft: () => number): Promise<object> {
  // The build puts the migrations beside the bundle.
  const migrationsDirectory = join(import.meta.dirname, 'migrations');
  const result = await prepareDatabase(owner, { migrationsDirectory, operatorToken: await operatorToken() }, timeLeft);
  await enableIamSignIn(owner);
  return result;
}

/** What the function can be asked to do, by the `task` of its event. Each is safe to run again. */
export const TASKS = {
  migrate,
  daily,
  'verify-rollups': verifyRollups,
  'rebuild-rollups': rebuildRollups,
} satisfies Record<string, Task>;

export type TaskName = keyof typeof TASKS;
