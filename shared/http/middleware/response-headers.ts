import type { Deprecation, Endpoint } from '../endpoint.ts';
import type { Exchange, Middleware } from '../exchange.ts';

function deprecationHeaders({ since, successor }: Deprecation, event: Exchange): Record<string, string> {
  const fill = (_: string, name: string): string =>
    encodeURIComponent(event.pathParameters?.[name]?.toWellFormed() ?? '');
  return {
    deprecation: `@${Date.parse(since) / 1000}`,
    link: `<${successor.replace(/\{(\w+)\}/g, fill)}>; rel="successor-version"`,
  };
}

/** The headers that successes and errors both carry. */
export function responseHeaders(endpoints: ReadonlyMap<string, Pick<Endpoint, 'deprecated'>>): Middleware {
  const add: Middleware['after'] = ({ event, response }) => {
    if (!response) return;
    const deprecated = endpoints.get(event.routeKey)?.deprecated;
    response.headers = {
      'x-request-id': event.requestContext.requestId,
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      ...(deprecated && deprecationHeaders(deprecated, event)),
      ...response.headers,
    };
  };
  return { after: add, onError: add };
}
