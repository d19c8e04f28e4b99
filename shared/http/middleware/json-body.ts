import httpJsonBodyParser from '@middy/http-json-body-parser';
import { ApiError } from '../../errors.ts';
import type { Exchange, Middleware } from '../exchange.ts';

/** Lambda takes 6 MB, which must also hold the event around the body. */
export const MAX_BODY_BYTES = 5_000_000;

export function checkBodySize({ body, isBase64Encoded }: Exchange, maxBytes: number): void {
  if (typeof body === 'string' && Buffer.byteLength(body, isBase64Encoded ? 'base64' : 'utf8') > maxBytes) {
    throw new ApiError('payload_too_large', `The body must be at most ${maxBytes} bytes`, { max_bytes: maxBytes });
  }
}

/** middy's parser, with this API's errors: its own are a 422 and carry the raw body. */
export function jsonBody(): Middleware {
  const parser = httpJsonBodyParser() as unknown as Required<Middleware>;
  return {
    async before(request) {
      if (!request.event.body) {
        request.event.body = {};
        return;
      }
      checkBodySize(request.event, MAX_BODY_BYTES);
      try {
        await parser.before(request);
      } catch (error) {
        if ((error as { statusCode?: number }).statusCode === 415) {
          throw new ApiError('unsupported_media_type', 'Content-Type must be application/json');
        }
        throw new ApiError('invalid_request', 'The body is not valid JSON, or has a __proto__ or constructor key');
      }
    },
  };
}
