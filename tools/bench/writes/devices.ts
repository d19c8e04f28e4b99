// One client's devices posting at once: their rate against the cheapest request, and then their safety beside readers.
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { TIMEZONE } from '../data/shape.ts';
import { figure, milliseconds, table, times, verdict } from '../markdown.ts';
import { urlOf } from '../reads/answers.ts';
import { rangeQuery } from '../reads/case.ts';
import type { Bench, Section } from '../section.ts';
import { quantile, step } from '../timing.ts';
import { enrol, REPORTS_PER_POST } from './agents.ts';
import { checkStored, scratchClient } from './scratch-client.ts';
import { type Caller, sendFor, type Traffic } from './traffic.ts';

const DEVICE_COUNT = 16;
const WARM_UP_ROUNDS = 3;
const TIMED_ROUNDS = 11;
const ROUND_MS = 1_000;
const LEAST_SHARE = 0.4;
const READER_PATHS = ['/apps/utilization', '/apps/utilization/summary'];
const BESIDE_READERS_MS = 8_000;
/** An idle connection holds its statistics back for up to ten seconds. */
const STATISTICS_DELAY_MS = 10_500;

interface Rounds {
  posts: Traffic[];
  gets: Traffic[];
}

/** In turns, so that a checkpoint or a busy moment falls on both alike. */
async function alternate({ api }: Bench, clientId: string, posters: Caller[]): Promise<Rounds> {
  const getters = posters.map(() => () => api.request('GET', `/clients/${clientId}`));
  const rounds: Rounds = { posts: [], gets: [] };
  for (let round = 0; round < WARM_UP_ROUNDS + TIMED_ROUNDS; round++) {
    rounds.posts.push(await sendFor(ROUND_MS, posters));
    rounds.gets.push(await sendFor(ROUND_MS, getters));
  }
  return rounds;
}

function describeRates(rounds: Rounds): string[] {
  const rate = ({ samples, seconds }: Traffic): number => samples.length / seconds;
  const median = (all: Traffic[]): number => quantile(all.slice(WARM_UP_ROUNDS).map(rate), 0.5);
  const [posts, gets] = [median(rounds.posts), median(rounds.gets)];
  const share = posts / gets;
  return [
    `${DEVICE_COUNT} devices of one client post ${REPORTS_PER_POST} reports at a time without a pause, all for the same apps and day, ` +
      `in turns with as many callers of \`GET /clients/{id}\`. Medians of ${TIMED_ROUNDS} rounds of ${ROUND_MS / 1000} s after warm-up.`,
    table(
      ['Case', 'Posts/s', 'GETs/s', 'Ratio', 'Target', 'Result'],
      [
        [
          '`devices`',
          figure(posts),
          figure(gets),
          times(share),
          `at least ${LEAST_SHARE}x`,
          verdict(share >= LEAST_SHARE),
        ],
      ],
    ),
  ];
}

function readersOf({ api }: Bench, clientId: string): Caller[] {
  const today = localDay(TIMEZONE);
  const query = rangeQuery({ start: addDays(today, -364), end: today });
  return READER_PATHS.map((path) => () => api.request('GET', urlOf(clientId, { path, query })));
}

async function countDeadlocks({ owner }: Bench): Promise<number> {
  const { rows } = await owner.query('SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()');
  return Number(rows[0].deadlocks);
}

async function run(bench: Bench): Promise<string[]> {
  await using client = await scratchClient(bench);
  const agents = await enrol(bench, client.id, DEVICE_COUNT);
  const posters = agents.map(({ post }) => post);
  const deadlocksBefore = await countDeadlocks(bench);

  const rounds = await alternate(bench, client.id, posters);
  const [posts, reads] = await Promise.all([
    sendFor(BESIDE_READERS_MS, posters),
    sendFor(BESIDE_READERS_MS, readersOf(bench, client.id)),
  ]);

  await checkStored(
    bench,
    client.id,
    agents.flatMap((agent) => agent.accepted()),
  );
  await sleep(STATISTICS_DELAY_MS);
  const deadlocks = (await countDeadlocks(bench)) - deadlocksBefore;
  const failures = [...rounds.posts, ...rounds.gets, posts, reads].flatMap((traffic) => traffic.failures);
  if (failures[0]) bench.fail(`${failures.length} requests failed, first: ${failures[0].message}`);
  if (deadlocks > 0) bench.fail(`Postgres counted ${deadlocks} deadlocks`);

  const latency = ({ samples }: Traffic): string =>
    [0.5, 0.99].map((share) => milliseconds(quantile(samples, share))).join(', ');
  return [
    ...describeRates(rounds),
    `The same devices then post for ${BESIDE_READERS_MS / 1000} s beside ${READER_PATHS.length} readers of that client. ` +
      'Failures and deadlocks are counted over both parts.',
    table(
      ['Case', 'Reports/s', 'Posts: p50, p99', 'Reads: p50, p99', 'Failed', 'Deadlocks', 'Target', 'Result'],
      [
        [
          '`devices`',
          figure((posts.samples.length * REPORTS_PER_POST) / posts.seconds),
          latency(posts),
          latency(reads),
          figure(failures.length),
          figure(deadlocks),
          'none of either',
          verdict(failures.length + deadlocks === 0),
        ],
      ],
    ),
  ];
}

export const devices: Section = {
  title: 'Devices',
  cases: ['devices'],
  run: (bench) => step('devices', () => run(bench)),
};
