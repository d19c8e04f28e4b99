// Stands in for the EventBridge rule that makes the worker look for what is due.
import { TICK } from '../shared/jobs/tick.ts';
import type { Invoke } from './lambdas.ts';

/** A local database costs nothing to ask, and a laptop may not be awake for a whole hour. */
const TICK_MS = 60_000;

/** Ticks until the function that it gives is called. */
export function startSchedule(invoke: Invoke, warn: (message: string) => void): () => void {
  const tick = (): Promise<unknown> =>
    invoke('job-worker', TICK).catch((error: Error) => warn(`The schedule failed: ${error.message}`));
  const timer = setInterval(tick, TICK_MS);
  return () => clearInterval(timer);
}
