// `npm run bench`
import { measureAgent } from './agent.ts';
import { bundles } from './bundles/bundles.ts';
import { openDataset } from './data/dataset.ts';
import { TARGET_SIZES } from './data/shape.ts';
import { logs } from './logs/logs.ts';
import { describeMachine } from './machine.ts';
import { type Options, readOptions } from './options.ts';
import { manyClients } from './reads/many-clients.ts';
import { reads } from './reads/reads.ts';
import type { Bench, Section } from './section.ts';
import { measureSync } from './sync/sync.ts';
import { devices } from './writes/devices.ts';
import { exportJob } from './writes/export-job.ts';
import { ingest } from './writes/ingest.ts';
import { removal } from './writes/removal.ts';

const SECTIONS: Section[] = [reads, manyClients, ingest, devices, exportJob, logs, removal, bundles];

function print(...blocks: string[]): void {
  for (const block of blocks) console.log(`${block}\n`);
}

function fail(problem: string): void {
  console.error(`Error: ${problem}`);
  process.exitCode = 1;
}

async function run(options: Options): Promise<void> {
  const wants = (name: string): boolean => options.only?.includes(name) ?? true;
  if (SECTIONS.some(({ cases }) => cases.some(wants))) await runOnDataset(options, wants);
  if (wants('sync')) print('## Syncing a tenant', ...(await measureSync(options.syncPeople, fail)));
  if (wants('agent')) print('## The desktop agent', ...(await measureAgent()));
}

async function runOnDataset(options: Options, wants: Bench['wants']): Promise<void> {
  await using resources = new AsyncDisposableStack();
  const { seed, skipPeers, removalRows, logMegabytes } = options;
  const bench: Bench = {
    ...(await openDataset(options, resources)),
    seed,
    skipPeers,
    removalRows,
    logMegabytes,
    wants,
    fail,
  };

  print('## Setup', await describeMachine(bench, options.seed));
  if (options.users.join() !== TARGET_SIZES.join()) {
    print(`The targets are meant for \`--users ${TARGET_SIZES.join()}\`, and say little at these sizes.`);
  }
  for (const section of SECTIONS.filter(({ cases }) => cases.some(wants))) {
    print(`## ${section.title}`, ...(await section.run(bench)));
  }
}

await run(readOptions([...SECTIONS.flatMap(({ cases }) => cases), 'sync', 'agent'])).catch((error: Error) =>
  fail(error.message),
);
