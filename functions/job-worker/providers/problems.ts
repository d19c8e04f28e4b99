import { PartFailed, PartUnavailable } from '../sync/provider.ts';

export type PartProblem = PartFailed | PartUnavailable;

/** For a call that a part can do without. What ends or pauses the whole sync is thrown on. */
export function keepProblem(error: unknown): PartProblem {
  if (error instanceof PartFailed || error instanceof PartUnavailable) return error;
  throw error;
}
