import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { MAX_FILE_MEGABYTES } from '../../shared/log-imports/uploads.ts';
import { DEPARTMENT_COUNT, TARGET_REMOVAL_ROWS, TARGET_SIZES } from './data/shape.ts';

const MAX_USERS = 20_000;
const TARGET_SYNC_PEOPLE = 5_000;
/** Enough to hold the three users who are merged and erased. */
const MIN_REMOVAL_ROWS = 1_000;
export const TARGET_LOG_MEGABYTES = 1_000;

export interface Options {
  users: [number, number];
  seed: number;
  data: string;
  only?: string[];
  skipPeers: boolean;
  removalRows: number;
  logMegabytes: number;
  syncPeople: number;
}

function sizes(text: string): [number, number] {
  const [small = 0, large = 0] = /^\d+,\d+$/.test(text) ? text.split(',').map(Number) : [];
  if (DEPARTMENT_COUNT <= small && small < large && large <= MAX_USERS) return [small, large];
  throw new InvalidArgumentError(`Give two sizes from ${DEPARTMENT_COUNT} to ${MAX_USERS}, the smaller first.`);
}

function seed(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of at most 9 digits.');
}

function removalRows(text: string): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= MIN_REMOVAL_ROWS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${MIN_REMOVAL_ROWS}, of at most 9 digits.`);
}

function logMegabytes(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) < MAX_FILE_MEGABYTES) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_FILE_MEGABYTES - 1}.`);
}

function syncPeople(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_USERS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_USERS}.`);
}

export function readOptions(cases: string[]): Options {
  const names = (text: string): string[] => {
    const unknown = text.split(',').find((name) => !cases.includes(name));
    if (unknown === undefined) return text.split(',');
    throw new InvalidArgumentError(`There is no case "${unknown}". The cases are ${cases.join(', ')}.`);
  };
  const users = new Option('--users <small,large>', "the two clients' sizes").argParser(sizes);
  return new Command('npm run bench --')
    .description('Time the API beside plain SQL and DuckDB, and print the figures as Markdown')
    .addOption(users.default(TARGET_SIZES, TARGET_SIZES.join()))
    .option('--seed <number>', 'picks the data', seed, 1)
    .option('--data <folder>', 'where data is kept between runs', join(tmpdir(), 'sightline-bench'))
    .option('--only <names>', `run only these cases: ${cases.join(', ')}`, names)
    .option(
      '--removal-rows <number>',
      "how many of the larger client's reports to load and remove",
      removalRows,
      TARGET_REMOVAL_ROWS,
    )
    .option('--log-megabytes <number>', 'the size of the log to import', logMegabytes, TARGET_LOG_MEGABYTES)
    .option('--sync-people <number>', 'how many people the synced tenant has', syncPeople, TARGET_SYNC_PEOPLE)
    .option('--skip-peers', 'time the product alone, and leave its answers unchecked', false)
    .parse()
    .opts<Options>();
}
