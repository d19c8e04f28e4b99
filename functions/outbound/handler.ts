// The one function that calls third parties. It runs outside the VPC, and has no right to anything of ours.
import type { Context } from 'aws-lambda';
import { logger } from '../../shared/logger.ts';
import type { OutboundAnswer } from '../../shared/outbound/answer.ts';
import { publicNetwork } from './guard.ts';
import { relay } from './relay.ts';

export async function handler(event: unknown, context: Context): Promise<OutboundAnswer> {
  logger.addContext(context);
  const startedAt = performance.now();
  const answer = await relay(event, publicNetwork());
  // Nothing of the request is logged, since even its URL may be a secret.
  const outcome = 'status' in answer ? { status: answer.status } : answer;
  logger.info('Outbound request', { ...outcome, duration_ms: Math.round(performance.now() - startedAt) });
  return answer;
}
