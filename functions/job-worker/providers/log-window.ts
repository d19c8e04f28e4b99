export const DAY_MS = 86_400_000;
/** Events reach a log hours late, and reading one twice changes nothing. */
const OVERLAP_MS = DAY_MS;
/** Keeps the start inside what the provider keeps, however long the sync waits. */
const MARGIN_MS = 15 * 60_000;

/** Where to take up a log that was read through one instant and is kept for some days. All in epoch milliseconds. */
export function startOfWindow(readThrough: number | undefined, keptDays: number): number {
  const now = Date.now();
  return Math.max(now - keptDays * DAY_MS + MARGIN_MS, Math.min(readThrough ?? 0, now) - OVERLAP_MS);
}
