import { Logger } from '@aws-lambda-powertools/logger';

export const logger = new Logger({ serviceName: 'sightline' });

/** What may be logged of an error. Messages are left out, because they can quote users' data and signed URLs. */
export function describeError(error: unknown, place = (frame: string): string => frame): Record<string, unknown> {
  if (!(error instanceof Error)) return { name: typeof error };
  const { code, constraint, routine } = error as { code?: unknown; constraint?: unknown; routine?: unknown };
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length).match(/at .*/g);
  const cause = error.cause === undefined ? undefined : describeError(error.cause, place);
  return { name: error.name, code, constraint, routine, frames: frames?.map(place), cause };
}
