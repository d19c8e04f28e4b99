// How a worker asks the outbound function to call a third party.

export interface OutboundRequest {
  method: 'GET' | 'POST';
  url: string;
  /** Never `authorization`, which goes in `credential`. After a redirect to another host only `accept` is kept. */
  headers?: Record<string, string>;
  body?: string;
  /** Sent only to this exact host. A request whose first URL is on another host is refused. */
  credential?: { host: string; authorization: string };
  /** It carries an alert, and its receiver gets less time to answer. */
  is_delivery?: boolean;
}

export interface OutboundResponse {
  status: number;
  /** The names are in lower case, and a repeated header is joined by commas. */
  headers: Record<string, string>;
  body: Buffer;
}

/** Gives the answer whatever its status, after following the redirects of a GET. */
export type Send = (request: OutboundRequest) => Promise<OutboundResponse>;

/** The request or its answer broke a rule. Trying again will not help. The message holds no URL and no secret. */
export class OutboundRefused extends Error {}

/** No whole answer came, so it is worth another try. The message holds no URL and no secret. */
export class OutboundUnreachable extends Error {}
