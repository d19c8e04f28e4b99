// The deployed `job-worker` bundle in a process of its own.
import { fork } from 'node:child_process';
import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { openLog } from '../../../local/data-folder/log-file.ts';
import { type JobMessage, WORKER_TIMEOUT_SECONDS } from '../../../shared/jobs/job.ts';
import { bundleFile } from '../../../shared/paths.ts';
import { firstMessage } from '../child-stack.ts';
import { figure } from '../markdown.ts';
import type { Bench } from '../section.ts';

export const MB = 2 ** 20;
/** The size that is deployed, where V8 is in no hurry to collect. */
export const DEPLOYED_MB = 1_769;

export interface Memory {
  samples: { ms: number; rss: number }[];
  peak: number;
}

/** Lambda's Node.js runtime gives a tenth of the memory to the young generation's two halves, and the rest to the old. */
function heapFlags(sizeMb: number): string[] {
  const young = Math.floor(sizeMb / 10);
  return [`--max-semi-space-size=${Math.floor(young / 2)}`, `--max-old-space-size=${sizeMb - young}`];
}

export const workerLog = ({ folder }: Bench): string => join(folder, 'job-worker.log');

export function runWorker(bench: Bench, message: JobMessage, sizeMb: number): Promise<Memory> {
  const record = {
    messageId: message.job_id,
    body: JSON.stringify(message),
    attributes: { ApproximateReceiveCount: '1' },
  };
  const task = {
    bundle: bundleFile('job-worker'),
    event: { Records: [record] },
    timeoutMs: WORKER_TIMEOUT_SECONDS * 1000,
  };
  const log = openLog(workerLog(bench));
  const worker = fork(join(import.meta.dirname, 'worker-process.js'), [JSON.stringify(task)], {
    env: bench.stack.environment,
    execArgv: heapFlags(sizeMb),
    stdio: ['ignore', log, log, 'ipc'],
  });
  closeSync(log);
  return firstMessage<Memory>(worker, `The worker, whose log is ${workerLog(bench)},`);
}

export const durationOf = ({ samples }: Memory): number => samples.at(-1)?.ms ?? 0;

/** The resident size at the start and at each quarter of the time. */
export function describeQuarters(memory: Memory): string {
  const at = (quarter: number): number =>
    memory.samples.find(({ ms }) => ms >= (durationOf(memory) * quarter) / 4)?.rss ?? 0;
  return `${[0, 1, 2, 3, 4].map((quarter) => figure(at(quarter) / MB)).join(', ')} MB`;
}
