// `npm run snapshot`: records this version's database and API description, which every later one is tested against.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { loadSecrets } from '../../local/data-folder/secrets.ts';
import { demoApi } from '../../local/demo/demo-api.ts';
import { dispatchTo } from '../../local/gateway/dispatch.ts';
import { startStack } from '../../local/stack.ts';
import manifest from '../../package.json' with { type: 'json' };
import { bundleDirectory, PROJECT_ROOT } from '../../shared/paths.ts';
import { startMockProviders } from '../mock-providers/server.ts';
import { dumpDatabase } from './dump.ts';
import { migrationHashes } from './migration-hashes.ts';
import { playScenario } from './scenario.ts';

const output = join(PROJECT_ROOT, 'test/fixtures/releases', manifest.version);
if (existsSync(output)) throw new Error(`${manifest.version} has its snapshot, which never changes. Raise the version`);

const directory = mkdtempSync(join(tmpdir(), 'sightline-snapshot-'));
const mocks = await startMockProviders();
process.env.SIGHTLINE_PROVIDER_URL = mocks.url;
const stack = await startStack({ directory });
const owner = new pg.Client(stack.settings.database_url);
try {
  await owner.connect();
  const operator = demoApi(dispatchTo(stack.invoke), stack.settings.operator_token);
  const played = await playScenario(operator, owner, { mocks, work: () => sleep(500) });
  // The key was made for this run, and opens only the mocks' secrets.
  const recording = { ...played, sealing_key: loadSecrets(directory).sealing_key };
  const files = {
    'database.json.gz': gzipSync(JSON.stringify({ ...(await dumpDatabase(owner)), recording })),
    'openapi.json.gz': gzipSync(readFileSync(join(bundleDirectory('meta'), 'openapi.json'))),
    'migrations.json': `${JSON.stringify(migrationHashes(), null, 2)}\n`,
  };
  mkdirSync(output, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(output, name), content);
  console.log(`Recorded ${manifest.version} in ${output}`);
} finally {
  await owner.end();
  await stack.stop();
  await mocks.stop();
  rmSync(directory, { recursive: true, force: true });
}
