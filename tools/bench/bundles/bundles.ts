// A cold start's share that is ours: how long each bundle takes to load in a new process.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FUNCTION_NAMES } from '../../../functions/index.ts';
import { bundle } from '../../../infra/bundling/bundle.ts';
import { bundleFile } from '../../../shared/paths.ts';
import { figure, milliseconds, table, times, verdict } from '../markdown.ts';
import type { Section } from '../section.ts';
import { quantile } from '../timing.ts';

const ROUNDS = 21;
const TARGET = 3;
const BARE = 'a bare handler with `pg`';

/** These switch the tracer on, as it is on Lambda. Nothing is sent while a bundle loads. */
const AS_ON_LAMBDA = {
  AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x',
  LAMBDA_TASK_ROOT: '/var/task',
  AWS_XRAY_DAEMON_ADDRESS: '127.0.0.1:1',
};

function importMs(file: string): number {
  const script = 'const t = performance.now(); require(process.argv[1]); console.log(performance.now() - t)';
  return Number(execFileSync(process.execPath, ['-e', script, file], { env: AS_ON_LAMBDA, encoding: 'utf8' }));
}

export async function compareBundles(folder: string): Promise<string[]> {
  await bundle({ bare: 'tools/bench/bundles/bare-handler.ts' }, folder);
  const files = [[BARE, join(folder, 'bare', 'index.cjs')], ...FUNCTION_NAMES.map((name) => [name, bundleFile(name)])];
  // Round by round, so that a busy moment costs every bundle alike.
  const rounds = Array.from({ length: ROUNDS }, () => files.map(([, file = '']) => importMs(file)));
  const medians = files.map((_, at) =>
    quantile(
      rounds.map((round) => round[at] as number),
      0.5,
    ),
  );

  const rows = files.map(([name, file = ''], at) => {
    const code = readFileSync(file);
    const ratio = (medians[at] as number) / (medians[0] as number);
    const judged = code.includes('AmazonS3') ? 'uses S3' : verdict(ratio <= TARGET);
    const sizes = [code, gzipSync(code)].map(({ length }) => `${figure(length / 1024)} KiB`);
    return [name, ...sizes, milliseconds(medians[at]), times(ratio), name === BARE ? undefined : judged];
  });
  return [
    `The median of ${ROUNDS} imports, each in a new process, with tracing on.`,
    table(['Function', 'Size', 'Zipped', 'Import', 'Against bare', `At most ${TARGET}x`], rows),
  ];
}

export const bundles: Section = { title: 'Bundles', cases: ['bundles'], run: ({ folder }) => compareBundles(folder) };
