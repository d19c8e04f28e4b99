// One HTTP request and its whole answer. It follows nothing, and resolves no name by itself.
import type { LookupAddress } from 'node:dns';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { OutboundRefused, type OutboundResponse } from '../../shared/outbound/request.ts';

export interface Hop {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

const MAX_BODY_MB = 64;
const MAX_BODY_BYTES = MAX_BODY_MB * 1024 * 1024;
const tooLarge = (): Error => new OutboundRefused(`The answer is over ${MAX_BODY_MB} MB`);

async function readBody(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  if (size === 0 || response.headers['content-encoding']?.toLowerCase() !== 'gzip') return body;
  return promisify(gunzip)(body, { maxOutputLength: MAX_BODY_BYTES }).catch((error: NodeJS.ErrnoException) =>
    Promise.reject(error.code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : error),
  );
}

/** Connects to one of `addresses`. The certificate is still checked against the URL's host. */
export async function exchange(hop: Hop, addresses: [LookupAddress, ...LookupAddress[]]): Promise<OutboundResponse> {
  const { method, url, body, signal } = hop;
  const [{ address, family }] = addresses;
  const lookup: LookupFunction = (_host, { all }, found) =>
    process.nextTick(() => (all ? found(null, addresses) : found(null, address, family)));
  const headers = { 'user-agent': 'Sightline', ...hop.headers, 'accept-encoding': 'gzip' };
  const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
  // No shared agent: its sockets die while a Lambda is frozen, and a proxy would resolve the name again.
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { method, headers, lookup, signal, agent: false }, resolve).on('error', reject).end(body);
  });
  const answered = Object.entries(response.headersDistinct)
    .filter(([name]) => name !== 'content-encoding' && name !== 'content-length')
    .map(([name, values = []]) => [name, values.join(', ')]);
  return { status: response.statusCode ?? 0, headers: Object.fromEntries(answered), body: await readBody(response) };
}
