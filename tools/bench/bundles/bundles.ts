// A cold start's share that is ours: how long each bundle takes to load in a new process.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { API_FUNCTIONS, FUNCTION_NAMES } from '../../../functions/index.ts';
import { bundle, shortenNames } from '../../../infra/bundling/bundle.ts';
import { bundleFile, PROJECT_ROOT } from '../../../shared/paths.ts';
import { figure, milliseconds, table, times, verdict } from '../markdown.ts';
import type { Section } from '../section.ts';
import { quantile } from '../timing.ts';

const ROUNDS = 21;
const TARGET = 3;
const BARE = 'a bare handler with `pg`';

/** These switch the tracer on, as it is on Lambda. The request is not sampled, so nothing is sent. */
const AS_ON_LAMBDA = {
  AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x',
  LAMBDA_TASK_ROOT: '/var/task',
  AWS_XRAY_DAEMON_ADDRESS: '127.0.0.1:1',
  _X_AMZN_TRACE_ID: 'Root=1-69a8b7c6-0123456789abcdef01234567;Parent=0123456789abcdef;Sampled=0',
};

/** An endpoint's code is loaded by its first request. Without a token, that is refused before it needs the database. */
const COLD_START = `
  const [, file, routeKey] = process.argv;
  const start = performance.now();
  const { handler } = require(file);
  const imported = performance.now() - start;
  const event = { routeKey, requestContext: { requestId: 'id', http: {} } };
  const context = { functionName: 'bench', awsRequestId: 'id', getRemainingTimeInMillis: () => 28000 };
  Promise.resolve(routeKey && handler(event, context)).then((answer) => {
    const refused = answer?.statusCode === 401 ? performance.now() - start : undefined;
    console.log(JSON.stringify({ imported, refused }));
  })`;

interface ColdStart {
  imported: number;
  refused?: number;
}

function subject(name: string, file: string): { name: string; file: string; starts: ColdStart[] } {
  return { name, file, starts: [] };
}

function coldStart(name: string, file: string): ColdStart {
  const event = name in API_FUNCTIONS && readFileSync(join(PROJECT_ROOT, 'events', `${name}.json`), 'utf8');
  const flags = ['-e', COLD_START, file, ...(event ? [JSON.parse(event).routeKey] : [])];
  const output = execFileSync(process.execPath, flags, { env: AS_ON_LAMBDA, encoding: 'utf8' });
  return JSON.parse(output.trim().split('\n').at(-1) as string);
}

function medianOf(starts: ColdStart[], part: keyof ColdStart): number | undefined {
  const values = starts.flatMap((start) => start[part] ?? []);
  return values.length > 0 ? quantile(values, 0.5) : undefined;
}

export async function compareBundles(folder: string): Promise<string[]> {
  const entry = 'tools/bench/bundles/bare-handler.ts';
  await bundle({ bare: entry, 'bare-short': entry }, folder);
  const bare = subject(BARE, join(folder, 'bare', 'index.cjs'));
  const shortBare = subject('the same, with short names', join(folder, 'bare-short', 'index.cjs'));
  await shortenNames([shortBare.file]);
  const yardsticks = [bare, shortBare];
  const subjects = [...yardsticks, ...FUNCTION_NAMES.map((name) => subject(name, bundleFile(name)))];
  // Round by round, so that a busy moment costs every bundle alike.
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, file, starts } of subjects) starts.push(coldStart(name, file));
  }

  const rows = subjects.map(({ name, file, starts }, at) => {
    const code = readFileSync(file);
    const imported = medianOf(starts, 'imported') as number;
    const ratio = imported / (medianOf(bare.starts, 'imported') as number);
    const judged = code.includes('AmazonS3') ? 'uses S3' : verdict(ratio <= TARGET);
    const sizes = [code, gzipSync(code)].map(({ length }) => `${figure(length / 1024)} KiB`);
    const withRequest = milliseconds(medianOf(starts, 'refused'));
    return [
      name,
      ...sizes,
      milliseconds(imported),
      withRequest,
      times(ratio),
      at < yardsticks.length ? undefined : judged,
    ];
  });
  return [
    `The median of ${ROUNDS} imports, each in a new process, with tracing on.`,
    table(
      ['Function', 'Size', 'Zipped', 'Import', 'With a first request', 'Import against bare', `At most ${TARGET}x`],
      rows,
    ),
  ];
}

export const bundles: Section = { title: 'Bundles', cases: ['bundles'], run: ({ folder }) => compareBundles(folder) };
