// Stands in for Lambda's Invoke call, by which the worker reaches the outbound function.
import { randomBytes } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { relay } from '../../functions/outbound/relay.ts';
import { isLoopback } from '../../shared/outbound/addresses.ts';
import type { OutboundRequest } from '../../shared/outbound/request.ts';
import { serveOnLoopback } from '../loopback-server.ts';
import type { Service } from '../service.ts';
import { type Diversion, divertedNetwork } from './diversion.ts';
import { loopbackNetwork } from './loopback.ts';

export interface LocalOutbound extends Service {
  /** From now on. Undefined ends the diversion. */
  divert(diversion: Diversion | undefined): void;
}

/** `invoke` runs the deployed function, which gets every request that is not diverted. */
export async function startOutbound(invoke: (event: unknown) => Promise<unknown>): Promise<LocalOutbound> {
  // Only the functions are told the name, so no other program on the machine can call it.
  const name = `outbound-${randomBytes(16).toString('hex')}`;
  let diversion: Diversion | undefined;

  function answer(event: unknown): Promise<unknown> {
    const request = event as OutboundRequest | null;
    const url = URL.parse(request?.url ?? '');
    if (request?.is_delivery && url && isLoopback(url)) return relay(event, loopbackNetwork);
    if (!diversion) return invoke(event);
    const isDiverted = !diversion.host || url?.hostname === diversion.host;
    return isDiverted ? relay(event, divertedNetwork(diversion)) : invoke(event);
  }

  const server = await serveOnLoopback(async (request, response) => {
    response.setHeader('content-type', 'application/json');
    if (request.method !== 'POST' || request.url !== `/2015-03-31/functions/${name}/invocations`) {
      response.writeHead(404, { 'x-amzn-errortype': 'ResourceNotFoundException' }).end('{}');
      return;
    }
    const result = await json(request)
      .then(answer)
      .catch((error: Error) => {
        response.setHeader('x-amz-function-error', 'Unhandled');
        return { errorType: error.name };
      });
    response.end(JSON.stringify(result));
  });
  return {
    environment: { AWS_ENDPOINT_URL_LAMBDA: server.url, OUTBOUND_FUNCTION: name, DELIVERS_TO_LOOPBACK: 'true' },
    divert(next) {
      diversion = next;
    },
    stop: server.stop,
  };
}
