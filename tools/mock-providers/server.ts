// Stands in for the providers at `<url>/<host>/<path>`, which is where SIGHTLINE_PROVIDER_URL sends their requests.
import type { IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { type LoopbackServer, serveOnLoopback } from '../../local/loopback-server.ts';

export interface MockRequest {
  method: string;
  /** As the product meant it. */
  url: URL;
  authorization: string | undefined;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface MockAnswer {
  /** 0 drops the connection. */
  status: number;
  headers?: Record<string, string>;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
}

/** Gives undefined for a request that it leaves to the next one. */
export type Responder = (request: MockRequest) => MockAnswer | undefined;

export interface MockProviders extends LoopbackServer {
  /** The first answer stands, so a fault goes in front of its provider. */
  responders: Responder[];
  requests: MockRequest[];
}

export async function startMockProviders(): Promise<MockProviders> {
  const mocks: Pick<MockProviders, 'responders' | 'requests'> = { responders: [], requests: [] };
  const server = await serveOnLoopback(async (incoming, response) => {
    const request = {
      method: incoming.method ?? 'GET',
      url: new URL(`https:/${incoming.url}`),
      authorization: incoming.headers.authorization,
      headers: incoming.headers,
      body: await text(incoming),
    };
    mocks.requests.push(request);
    const answers = mocks.responders.values().map((respond) => respond(request));
    const { status, headers, body = '' } = answers.find(Boolean) ?? { status: 404 };
    if (status === 0) return void response.destroy();
    const isText = typeof body === 'string';
    response.writeHead(status, {
      'content-type': isText ? 'application/octet-stream' : 'application/json',
      ...headers,
    });
    response.end(isText ? body : JSON.stringify(body));
  });
  return { ...server, ...mocks };
}

/** Answers every `period`th request with the next of `faults`, and counts what it gave by status. */
export function injectFaults(period: number, faults: MockAnswer[]): Responder & { injected: Map<number, number> } {
  const injected = new Map<number, number>();
  let seen = 0;
  const respond: Responder = () => {
    if (++seen % period !== 0) return undefined;
    const fault = faults[(seen / period - 1) % faults.length] as MockAnswer;
    injected.set(fault.status, (injected.get(fault.status) ?? 0) + 1);
    return fault;
  };
  return Object.assign(respond, { injected });
}

/** One page of `rows`, from the offset in the query parameter `name`. `next` is absent on the last page. */
export function pageOf<Row>(rows: Row[], url: URL, name: string, size: number): { rows: Row[]; next?: URL } {
  const start = Number(url.searchParams.get(name));
  const next = new URL(url);
  next.searchParams.set(name, `${start + size}`);
  return { rows: rows.slice(start, start + size), next: start + size < rows.length ? next : undefined };
}

/** Access tokens that expire after a number of uses, whatever lifetime they were said to have. */
export class MockTokens {
  readonly #usesLeft = new Map<string | undefined, number>();
  usesEach = Number.POSITIVE_INFINITY;

  get issued(): number {
    return this.#usesLeft.size;
  }

  issue(): MockAnswer {
    const access_token = crypto.randomUUID();
    this.#usesLeft.set(`Bearer ${access_token}`, this.usesEach);
    return { status: 200, body: { token_type: 'Bearer', expires_in: 3599, access_token } };
  }

  admits({ authorization }: MockRequest): boolean {
    const left = this.#usesLeft.get(authorization) ?? 0;
    if (left > 0) this.#usesLeft.set(authorization, left - 1);
    return left > 0;
  }
}
