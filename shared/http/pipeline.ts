import { injectLambdaContext } from '@aws-lambda-powertools/logger/middleware';
import { Tracer } from '@aws-lambda-powertools/tracer';
import { captureLambdaHandler } from '@aws-lambda-powertools/tracer/middleware';
import middy from '@middy/core';
import type { APIGatewayProxyEventV2, Context } from 'aws-lambda';
import { ApiError } from '../errors.ts';
import { logger } from '../logger.ts';
import { type DeferredEndpoint, type Endpoint, routeKey } from './endpoint.ts';
import type { Exchange, Middleware } from './exchange.ts';
import { authContext } from './middleware/auth-context.ts';
import { errorEnvelope } from './middleware/error-envelope.ts';
import { csvUpload, fileBody } from './middleware/file-body.ts';
import { jsonBody } from './middleware/json-body.ts';
import { requestLog } from './middleware/request-log.ts';
import { stripReservedFields } from './middleware/reserved-fields.ts';
import { responseHeaders } from './middleware/response-headers.ts';
import { validateBody, validateParameters } from './middleware/validation.ts';
import type { HttpResponse } from './responses.ts';
import { runEndpoint } from './run-endpoint.ts';

export type HttpHandler = (event: APIGatewayProxyEventV2, context: Context) => Promise<HttpResponse>;

type Route = (exchange: Exchange, context: Context) => Promise<HttpResponse>;

/** Time kept back from the function's limit, so that a slow request still gets the error envelope. */
const ANSWER_MARGIN_MS = 1_000;

// Outgoing URLs stay out of traces: a presigned one is a secret.
const tracer = new Tracer({ serviceName: 'sightline', captureHTTPsRequests: false });

function bodyReaders(endpoint: Endpoint): Middleware[] {
  const { body } = endpoint;
  if (!body) return [];
  return body === csvUpload ? [fileBody()] : [jsonBody(), stripReservedFields(endpoint), validateBody(body)];
}

function routeOf(endpoint: Endpoint): Route {
  return middy<Exchange, HttpResponse>((exchange: Exchange) => runEndpoint(endpoint, exchange), {
    timeoutEarlyInMillis: 0,
  })
    .use(authContext(endpoint))
    .use(validateParameters(endpoint))
    .use(bodyReaders(endpoint));
}

function unknownRoute({ requestContext }: Exchange): HttpResponse {
  // A browser's preflight lands here too. The gateway adds the CORS headers, but only to a success.
  if (requestContext.http.method === 'OPTIONS') return { statusCode: 204, headers: {} };
  throw new ApiError('not_found', 'No endpoint has this method and path. They are listed in /v2/openapi.json');
}

/** The Lambda handler of one group of endpoints. */
export function httpHandler(declared: readonly (Endpoint | DeferredEndpoint)[]): HttpHandler {
  const endpoints = new Map(declared.map((endpoint) => [routeKey(endpoint), endpoint]));
  // Built on first use, so that a cold start pays for one endpoint only.
  const routes = new Map<string, Route>();

  const handler = middy<Exchange, HttpResponse>({
    timeoutEarlyInMillis: ANSWER_MARGIN_MS,
    timeoutEarlyResponse: () => {
      throw new ApiError('unavailable', 'The request took too long. Try again, or ask for less');
    },
  })
    .use(injectLambdaContext(logger, { resetKeys: true }))
    .use(captureLambdaHandler(tracer, { captureResponse: false }))
    .use([requestLog(), responseHeaders(endpoints), errorEnvelope()])
    .handler(async (exchange, context, { signal }) => {
      const endpoint = endpoints.get(exchange.routeKey);
      if (!endpoint) return unknownRoute(exchange);
      const route = routes.get(exchange.routeKey) ?? routeOf('load' in endpoint ? endpoint.load() : endpoint);
      routes.set(exchange.routeKey, route);
      exchange.signal = signal;
      exchange.deadline = Date.now() + context.getRemainingTimeInMillis() - ANSWER_MARGIN_MS;
      return route(exchange, context);
    });
  return (event, context) => handler({ ...event } as Exchange, context);
}
