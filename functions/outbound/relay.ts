// Makes a request, follows its redirects, and keeps its credential to the one host that it is for.
import * as z from 'zod';
import {
  DELIVERY_TIMEOUT_SECONDS,
  OUTBOUND_TIMEOUT_SECONDS,
  type OutboundAnswer,
  packResponse,
} from '../../shared/outbound/answer.ts';
import {
  OutboundRefused,
  type OutboundRequest,
  type OutboundResponse,
  OutboundUnreachable,
} from '../../shared/outbound/request.ts';
import type { Network } from './guard.ts';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const OWN_HEADERS = /^(authorization|proxy-.*|cookie|host|connection|upgrade|content-length|transfer-encoding)$/;

const headerName = z
  .string()
  .toLowerCase()
  .regex(/^[a-z0-9-]{1,100}$/)
  .refine((name) => !OWN_HEADERS.test(name));
const headerValue = z.string().regex(/^[ -~]{0,16000}$/);

const Request = z.object({
  method: z.enum(['GET', 'POST']),
  url: z.string().max(32_000),
  headers: z.record(headerName, headerValue).optional(),
  body: z.string().max(1_000_000).optional(),
  credential: z.object({ host: z.string().toLowerCase(), authorization: headerValue }).optional(),
});

function readRequest(event: unknown): OutboundRequest {
  const { data, error } = Request.safeParse(event);
  if (!data) throw new OutboundRefused(`The request is not valid in its ${String(error.issues[0]?.path[0] ?? 'form')}`);
  return data;
}

function readUrl(text: string, base?: URL): URL {
  const url = URL.parse(text, base?.href);
  if (!url) throw new OutboundRefused('The address is not a valid URL');
  return url;
}

async function follow(request: OutboundRequest, network: Network, signal: AbortSignal): Promise<OutboundResponse> {
  const { method, body, credential, headers: given = {} } = request;
  let url = readUrl(request.url);
  const firstHost = network.admit(url);
  if (credential && credential.host !== firstHost) throw new OutboundRefused('The credential is for another host');
  const atHome = { ...given, ...(credential && { authorization: credential.authorization }) };
  const elsewhere = { accept: given.accept ?? '*/*' };

  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const headers = network.admit(url) === firstHost ? atHome : elsewhere;
    const response = await network.call({ method, url, headers, body: method === 'GET' ? undefined : body, signal });
    const { location } = response.headers;
    // A POST's body may hold a secret, so it goes nowhere else.
    if (method !== 'GET' || !REDIRECTS.includes(response.status) || !location) return response;
    url = readUrl(location, url);
  }
  throw new OutboundRefused(`The address redirects more than ${MAX_REDIRECTS} times`);
}

/** Never throws: Lambda would log the error, whose message may quote a URL. */
export async function relay(event: unknown, network: Network): Promise<OutboundAnswer> {
  const seconds = (event as OutboundRequest | null)?.is_delivery ? DELIVERY_TIMEOUT_SECONDS : OUTBOUND_TIMEOUT_SECONDS;
  const signal = AbortSignal.timeout(seconds * 1000);
  try {
    return await packResponse(await follow(readRequest(event), network, signal));
  } catch (error) {
    if (error instanceof OutboundRefused) return { refused: error.message };
    if (error instanceof OutboundUnreachable) return { unreachable: error.message };
    if (signal.aborted) return { unreachable: `No whole answer came within ${seconds} seconds` };
    return { unreachable: `The connection failed (${(error as NodeJS.ErrnoException).code ?? 'no reason given'})` };
  }
}
