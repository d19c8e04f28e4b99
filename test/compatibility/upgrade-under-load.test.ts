import { join } from 'node:path';
import pg from 'pg';
import { expect, it, onTestFinished, vi } from 'vitest';
import { prepareDatabase } from '../../functions/maintenance/prepare-database.ts';
import { givingWay } from '../../shared/db/give-way.ts';
import { installRoutines, migrate } from '../../shared/db/migrate.ts';
import { MIGRATIONS, OPERATOR_TOKEN } from '../support/constants.ts';
import { useDatabase } from '../support/database.ts';
import { holding, untilWaiting, waitingQueries } from '../support/owner.ts';

const database = useDatabase({ empty: true });
const FIRST_RELEASE_MIGRATIONS = 11;

const noTimeLeft = () => 0;

async function connect() {
  const owner = new pg.Client(database.ownerUrl).on('error', () => {});
  await owner.connect();
  onTestFinished(() => owner.end());
  return owner;
}

it('gives up with a remedy, having changed nothing, when the function is nearly out of time', async () => {
  const owner = await connect();
  await migrate(owner, MIGRATIONS, FIRST_RELEASE_MIGRATIONS);
  await holding(database, 'SELECT FROM users');

  const options = { migrationsDirectory: MIGRATIONS, operatorToken: OPERATOR_TOKEN };
  await expect(prepareDatabase(owner, options, noTimeLeft)).rejects.toThrow('Deploy again');
  expect(await database.asOwner('SELECT FROM schema_migrations')).toHaveLength(FIRST_RELEASE_MIGRATIONS);
  expect((await owner.query('SHOW lock_timeout')).rows).toEqual([{ lock_timeout: '0' }]);
});

it('frees its tables when the migrator dies in the middle of a statement', async () => {
  const owner = await connect();
  const dying = givingWay(owner, () => owner.query('BEGIN; LOCK clients; SELECT pg_sleep(600)')).catch(
    (error) => error,
  );
  const sleeping = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
  await vi.waitUntil(async () => (await database.asOwner(sleeping)).length === 1, { timeout: 10_000 });

  owner.connection.stream.destroy();
  expect(await database.asOwner('SELECT FROM clients')).toEqual([]);
  expect((await dying).message).toMatch('Connection terminated');
});

it('gives way to a long reader, so that other readers get through, and migrates once it has gone', async () => {
  const owner = await connect();
  const endExport = await holding(database, 'SELECT FROM clients, users');

  const migrating = migrate(owner, MIGRATIONS);
  await untilWaiting(database);
  expect(await database.asOwner('SELECT FROM clients')).toEqual([]);
  await vi.waitUntil(async () => (await waitingQueries(database)).length === 0);
  await endExport();
  expect((await migrating)[0]).toMatch(/^0012/);
});

it('gives way while installing routines', async () => {
  await holding(database, 'SELECT pg_advisory_xact_lock(2, 0)');
  const installing = installRoutines(await connect(), join(MIGRATIONS, '../routines'), noTimeLeft);
  await expect(installing).rejects.toThrow('Deploy again');
});

it('gives way while loading the catalog, so that other edits get through', async () => {
  await holding(database, 'LOCK catalog_applications IN ROW EXCLUSIVE MODE');
  const options = { migrationsDirectory: MIGRATIONS, operatorToken: OPERATOR_TOKEN };
  const preparing = prepareDatabase(await connect(), options, noTimeLeft).catch((error) => error);
  await untilWaiting(database);
  await database.asOwner('UPDATE catalog_vendors SET name = name WHERE false');
  expect((await preparing).message).toMatch('Deploy again');
});
