// The typed client, for browsers and Node alike. `npm run client` writes schema.d.ts from the OpenAPI document.
import createClient, { type Client } from 'openapi-fetch';
import type { components, paths } from './schema.d.ts';

export type { components, paths };
export type Schemas = components['schemas'];
export type SightlineClient = Client<paths>;

type Envelope = Schemas['Error']['error'];

/** Any answer that is not a success. */
export class SightlineError extends Error {
  readonly status: number;
  readonly code: Envelope['code'];
  readonly details: Record<string, unknown> | null;
  readonly requestId: string | null;

  constructor({ status, headers }: Response, envelope?: Envelope) {
    super(envelope?.message ?? `The API answered HTTP ${status}`);
    this.name = 'SightlineError';
    this.status = status;
    // The gateway's own answers, such as a 429, have no envelope.
    this.code = envelope?.code ?? 'unavailable';
    this.details = envelope?.details ?? null;
    this.requestId = headers.get('x-request-id');
  }
}

export interface ClientOptions {
  /** The API's address, without /v2. */
  baseUrl: string;
  /** An API key or a JWT. A function is asked before each request. */
  token?: string | (() => string | undefined | Promise<string | undefined>);
}

/** A client whose calls throw a SightlineError when they fail. */
export function createSightlineClient({ baseUrl, token }: ClientOptions): SightlineClient {
  const client = createClient<paths>({ baseUrl, querySerializer: { array: { style: 'form', explode: false } } });
  client.use({
    async onRequest({ request }) {
      const bearer = typeof token === 'function' ? await token() : token;
      if (bearer) request.headers.set('authorization', `Bearer ${bearer}`);
    },
    async onResponse({ response }) {
      if (response.status < 400) return;
      const body = (await response.json().catch(() => undefined)) as Schemas['Error'] | undefined;
      throw new SightlineError(response, body?.error);
    },
  });
  return client;
}

/** The options that send a directory file as its own bytes, so that its encoding survives. */
export function fileBody(file: Blob): { body: string; bodySerializer: () => Blob; headers: Record<string, string> } {
  return { body: '', bodySerializer: () => file, headers: { 'content-type': 'application/octet-stream' } };
}
