// Starts the stack on the kept data, or on new data when the seed, the schema or the generator has changed.
import { createHash } from 'node:crypto';
import { globSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import pg from 'pg';
import { runMaintenance } from '../../../cli/remote/maintenance.ts';
import { digestDepartments } from '../../../functions/maintenance/daily/digest-departments.ts';
import { digestMonths } from '../../../functions/maintenance/daily/digest-months.ts';
import { lockFolder } from '../../../local/data-folder/folder-lock.ts';
import { readJsonFile, writeJsonFile } from '../../../local/data-folder/json-file.ts';
import { PROJECT_ROOT } from '../../../shared/paths.ts';
import { type ChildStack, startChildStack } from '../child-stack.ts';
import type { Options } from '../options.ts';
import type { Bench } from '../section.ts';
import { step } from '../timing.ts';
import { seedCatalog } from './catalog.ts';
import { type SeededClient, seedClient } from './client.ts';
import { seedManyClients } from './many-clients.ts';
import { seedWatches } from './usage.ts';

const SOURCES = ['shared/db/migrations/*', 'shared/usage/rollups.ts', 'tools/bench/data/*'];
const PARTNER = { name: 'Benchmark', admin: { email: 'admin@benchmark.example', display_name: 'Benchmark Admin' } };
/** For loading and for the SQL peer. The functions connect as another role, and keep their own settings. */
const OWNER_SETTINGS = '-c work_mem=512MB -c maintenance_work_mem=1GB -c random_page_cost=1.1 -c timezone=UTC';

interface Manifest {
  fingerprint: string;
  adminToken: string;
  manyClientsToken: string;
  partnerId: string;
  small: SeededClient;
  large: SeededClient;
}

function fingerprint(): string {
  const hash = createHash('sha256');
  for (const file of globSync(SOURCES, { cwd: PROJECT_ROOT }).sort())
    hash.update(readFileSync(join(PROJECT_ROOT, file)));
  return hash.digest('hex');
}

async function rebuildRollups(stack: ChildStack, client_id: string): Promise<void> {
  // Always this stack's database, whatever the caller's shell names.
  process.env.DATABASE_URL = stack.settings.database_url;
  let after: unknown;
  do ({ next: after } = await runMaintenance<{ next: unknown }>({ task: 'rebuild-rollups', client_id, after }));
  while (after);
}

/** As the daily task would have. The rest of that task would fold the heartbeats that the activity cases are about. */
async function makeDigests(owner: pg.Pool): Promise<void> {
  const connection = await owner.connect();
  try {
    await digestMonths(connection, Number.POSITIVE_INFINITY);
    await digestDepartments(connection, Number.POSITIVE_INFINITY);
  } finally {
    connection.release();
  }
}

async function load(stack: ChildStack, owner: pg.Pool, options: Options): Promise<Omit<Manifest, 'fingerprint'>> {
  const operator = stack.apiAs(stack.settings.operator_token);
  const newPartner = async (): Promise<string> =>
    (await operator.request<{ admin_api_key: string }>('POST', '/partners', { body: PARTNER })).admin_api_key;
  const adminToken = await newPartner();
  const partnerId = (await owner.query('SELECT id FROM partners')).rows[0].id;
  await seedCatalog(owner, partnerId, options.seed);

  const seed = (users: number): Promise<SeededClient> =>
    step(`Generating ${users} users`, () => seedClient(stack.apiAs(adminToken), owner, users, options.seed));
  const [small, large] = [await seed(options.users[0]), await seed(options.users[1])];
  await step('Vacuuming the reports', () => owner.query('VACUUM ANALYZE'));
  await step('Building the rollups', async () => {
    for (const { id } of [small, large]) await rebuildRollups(stack, id);
  });
  const manyClientsToken = await newPartner();
  await step('Generating many clients', () => seedManyClients(stack.apiAs(manyClientsToken), owner, options.seed));
  await step('Noting who was watched', () => seedWatches(owner));
  await step('Making the digests', () => makeDigests(owner));
  await step('Vacuuming the rollups', () => owner.query('VACUUM ANALYZE'));
  await owner.query('CHECKPOINT');
  return { adminToken, manyClientsToken, partnerId, small, large };
}

export async function openDataset(
  options: Options,
  resources: AsyncDisposableStack,
): Promise<Omit<Bench, keyof Options | 'wants' | 'fail'>> {
  const home = resolve(options.data, `seed-${options.seed}-users-${options.users.join('-')}`);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  resources.defer(await lockFolder(home));

  const folder = join(home, 'stack');
  const manifestFile = join(folder, 'bench.json');
  const current = fingerprint();
  const found = readJsonFile<Manifest>(manifestFile);
  const kept = found?.fingerprint === current ? found : undefined;
  if (!kept) rmSync(folder, { recursive: true, force: true });
  console.error(`${kept ? 'Reusing the data in' : 'Loading new data into'} ${home}`);

  // Each run would otherwise leave its exported files behind.
  resources.defer(() => rmSync(join(folder, 's3'), { recursive: true, force: true }));
  const stack = resources.use(await startChildStack(folder));
  const pool = new pg.Pool({ connectionString: stack.settings.database_url, options: OWNER_SETTINGS });
  const owner = resources.adopt(
    pool.on('error', () => {}),
    () => pool.end(),
  );

  // The manifest comes last, so an interrupted load is never reused.
  const manifest = kept ?? { fingerprint: current, ...(await load(stack, owner, options)) };
  writeJsonFile(manifestFile, manifest);
  const { adminToken, manyClientsToken, partnerId, small, large } = manifest;
  return { stack, api: stack.apiAs(adminToken), manyClientsToken, owner, folder, partnerId, small, large };
}
