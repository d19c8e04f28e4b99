// Hands one event to a bundle and reports this process's memory. JavaScript, as Node's type stripper would add to that.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const SAMPLE_MS = 20;
const STATUS = '/proc/self/status';

const { bundle, event, timeoutMs } = JSON.parse(process.argv[2] ?? '');
const { handler } = createRequire(import.meta.url)(bundle);
process.on('disconnect', () => process.exit());

const start = performance.now();
const sample = () => ({ ms: performance.now() - start, rss: process.memoryUsage.rss() });
const samples = [sample()];
setInterval(() => samples.push(sample()), SAMPLE_MS);
await handler(event, { functionName: 'job-worker', getRemainingTimeInMillis: () => timeoutMs - sample().ms });
samples.push(sample());

// On Linux, maxRSS starts from the size of the parent.
const peakKib = existsSync(STATUS)
  ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1])
  : process.resourceUsage().maxRSS;
process.send?.({ samples, peak: peakKib * 1024 }, () => process.exit());
