import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { setting } from '../environment.ts';
import { frameInSource } from '../http/source-frames.ts';
import { describeError, logger } from '../logger.ts';
import { OUTBOUND_TIMEOUT_SECONDS, unpackAnswer } from './answer.ts';
import { OutboundUnreachable, type Send } from './request.ts';

let client: LambdaClient | undefined;

/** Has the outbound function make a request. It tries once, since only the caller knows what is safe to repeat. */
export const sendOutbound: Send = async (request) => {
  client ??= new LambdaClient({
    maxAttempts: 1,
    requestHandler: { connectionTimeout: 5_000, socketTimeout: (OUTBOUND_TIMEOUT_SECONDS + 15) * 1000 },
  });
  const command = new InvokeCommand({ FunctionName: setting('OUTBOUND_FUNCTION'), Payload: JSON.stringify(request) });
  const result = await client.send(command).catch((error: unknown) => {
    logger.warn('The outbound function could not be called', { failure: describeError(error, frameInSource) });
  });
  if (!result?.Payload || result.FunctionError) throw new OutboundUnreachable('The outbound function gave no answer');
  return unpackAnswer(JSON.parse(result.Payload.transformToString()));
};
