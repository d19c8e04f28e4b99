import type { FunctionName } from '../functions/index.ts';

export interface Size {
  /** Aurora capacity units. A minimum of 0 pauses an idle cluster. */
  capacity: { min: number; max: number };
  /** RDS Proxy, a reader in a second zone, and a NAT gateway in each. */
  isRedundant: boolean;
  backupDays: number;
  requestsPerSecond: number;
  /** Multiplies each function's share of concurrency. */
  concurrencyFactor: number;
  /** The hours between the schedule's rounds, each of which wakes a paused cluster. */
  tickHours: number;
}

export const SIZES = {
  small: {
    capacity: { min: 0, max: 8 },
    isRedundant: false,
    backupDays: 14,
    requestsPerSecond: 100,
    concurrencyFactor: 1,
    tickHours: 3,
  },
  production: {
    capacity: { min: 2, max: 32 },
    isRedundant: true,
    backupDays: 35,
    requestsPerSecond: 1_000,
    concurrencyFactor: 3,
    tickHours: 1,
  },
} satisfies Record<string, Size>;

/** A running function holds one connection. A dashboard asks analytics a dozen things at once. */
export function concurrencyOf(name: FunctionName, size: Size): number {
  const shares: Partial<Record<FunctionName, number>> = {
    analytics: 30,
    ingest: 20,
    'agent-releases': 10,
    // A removal may keep a function for 20 seconds.
    directory: 10,
    maintenance: 2,
    // A worker may have several requests under way.
    outbound: 25,
    'alert-worker': 10,
  };
  return (shares[name] ?? 5) * size.concurrencyFactor;
}
