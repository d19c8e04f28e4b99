const MAX_RUNS = 31;
const MAX_WARM_UPS = 10;
const WARM_UP_BUDGET_MS = 1_000;
const RUN_BUDGET_MS = 4_000;
const ROUNDS = 5;

export interface Timing<Result> {
  /** The median. */
  ms: number;
  runs: number;
  result: Result;
}

export async function elapsed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Interpolates, so that the median of two samples favours neither. */
export function quantile(samples: number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * share;
  const [below = Number.NaN, above = Number.NaN] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

async function sample(work: () => Promise<unknown>, most: number, budgetMs: number): Promise<number[]> {
  const end = performance.now() + budgetMs;
  const samples = [];
  do samples.push(await elapsed(work));
  while (samples.length < most && performance.now() < end);
  return samples;
}

/** Product and peers follow one rule: at least one warm-up and one run, and more while the budgets last. */
export async function measure<Result>(work: () => Promise<Result>): Promise<Timing<Result>> {
  let result!: Result;
  const keep = async (): Promise<void> => {
    result = await work();
  };
  await sample(keep, MAX_WARM_UPS, WARM_UP_BUDGET_MS);
  const samples = await sample(keep, MAX_RUNS, RUN_BUDGET_MS);
  return { ms: quantile(samples, 0.5), runs: samples.length, result };
}

type Work = () => Promise<unknown>;

/**
 * Measures a baseline and the cases one after another, several times over, and gives each one's median round. A shared
 * machine changes its speed from one second to the next, and one round of a request is over in less.
 */
export async function measureInTurns(baseline: Work, cases: Work[]): Promise<[Timing<unknown>, Timing<unknown>[]]> {
  const entries = [baseline, ...cases].map((work) => ({ work, rounds: [] as Timing<unknown>[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { work, rounds } of entries) rounds.push(await measure(work));
  }
  const [first, ...rest] = entries.map(({ rounds }) => rounds.sort((a, b) => a.ms - b.ms)[Math.floor(ROUNDS / 2)]);
  return [first as Timing<unknown>, rest as Timing<unknown>[]];
}

/** Progress goes to stderr, which leaves stdout to the report. */
export async function step<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  console.error(`${title}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return result;
}
