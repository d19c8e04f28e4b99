import { logger } from '../../logger.ts';
import type { Middleware } from '../exchange.ts';

/** One line per request. It names the route and ids, never a path, query, header or body. */
export function requestLog(): Middleware {
  const finish: Middleware['after'] = ({ event, response }) => {
    logger.info('Request', {
      request_id: event.requestContext.requestId,
      route: event.routeKey,
      status: response?.statusCode,
      duration_ms: Math.round(performance.now() - event.startedAt),
      caller_kind: event.caller?.kind,
      caller_id: event.caller && 'id' in event.caller ? event.caller.id : undefined,
      client_id: event.client?.id,
    });
  };
  return {
    before({ event }) {
      event.startedAt = performance.now();
    },
    after: finish,
    onError: finish,
  };
}
