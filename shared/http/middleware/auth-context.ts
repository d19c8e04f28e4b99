import { authenticate } from '../../auth/authenticate.ts';
import type { Endpoint } from '../endpoint.ts';
import type { Middleware } from '../exchange.ts';
import { id } from '../fields.ts';

export function authContext(endpoint: Endpoint): Middleware {
  return {
    async before({ event }) {
      event.token = /^Bearer +(\S+) *$/i.exec(event.headers?.authorization ?? '')?.[1];
      // A malformed id is left for validation to name, once the caller has been checked.
      const clientId = id.safeParse(event.pathParameters?.client_id).data;
      const { token, signal } = event;
      Object.assign(event, await authenticate({ token, allowed: endpoint.allow, clientId, signal }));
    },
  };
}
