import { ApiError, ERROR_STATUS } from '../../errors.ts';
import { describeError, logger } from '../../logger.ts';
import type { Middleware } from '../exchange.ts';
import { jsonResponse } from '../responses.ts';
import { frameInSource } from '../source-frames.ts';

const RETRY_AFTER_SECONDS = 2;

export function errorEnvelope(): Middleware {
  return {
    onError(request) {
      const { code, message, details } =
        request.error instanceof ApiError
          ? request.error
          : new ApiError('internal_error', 'Something went wrong on our side. Quote the x-request-id header');
      const response = jsonResponse(ERROR_STATUS[code], { error: { code, message, details } });
      if (code === 'unavailable') response.headers['retry-after'] = `${RETRY_AFTER_SECONDS}`;
      if (code === 'unauthenticated') response.headers['www-authenticate'] = 'Bearer';
      if (response.statusCode >= 500) {
        // Reading the map takes a while, which a fault is worth and an overloaded database is not.
        const failure = describeError(request.error, code === 'internal_error' ? frameInSource : undefined);
        logger.error('A request failed', { request_id: request.event.requestContext.requestId, failure });
      }
      request.response = response;
      // The tracer records this next, and a message may quote the caller's data.
      request.error = new Error(code);
    },
  };
}
