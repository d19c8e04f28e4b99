// Sends providers' requests to a mock. It lives here so that no deployed bundle holds a way round the guard.
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { exchange } from '../../functions/outbound/exchange.ts';
import { admitPublic, type Network } from '../../functions/outbound/guard.ts';
import { OutboundRefused, type OutboundResponse } from '../../shared/outbound/request.ts';

export interface Diversion {
  /** A request goes to `<url>/<host>/<path>`. */
  url: string;
  /** Only requests to this host are diverted, and they can lead to no other. By default all are. */
  host?: string;
}

export function readProviderUrl(url = process.env.SIGHTLINE_PROVIDER_URL): Diversion | undefined {
  if (!url) return undefined;
  if (!/^https?:\/\/[^?#]+$/i.test(url) || !URL.canParse(url))
    throw new Error('SIGHTLINE_PROVIDER_URL must be an http or https URL with no query');
  return { url };
}

/** Spells the mock's next links as the provider would, since a sync follows none that leads to another host. */
function withoutMock({ status, headers, body }: OutboundResponse, base: string): OutboundResponse {
  const respell = (text: string): string => text.replaceAll(base, 'https://');
  return {
    status,
    headers: headers.link ? { ...headers, link: respell(headers.link) } : headers,
    body: body.includes(base) ? Buffer.from(respell(body.toString('latin1')), 'latin1') : body,
  };
}

export function divertedNetwork({ url: mockUrl, host: onlyHost }: Diversion): Network {
  const base = new URL(mockUrl).href.replace(/\/*$/, '/');
  // A mock may write its redirects and next links with its own address.
  const isAtMock = (url: URL): boolean => url.href.startsWith(base);
  return {
    admit(url) {
      const host = isAtMock(url) ? url.href.slice(base.length).replace(/[/?#].*/, '') : admitPublic(url);
      if (onlyHost && host !== onlyHost) throw new OutboundRefused('The mock leads to another host');
      return host;
    },
    async call(hop) {
      const { hostname, pathname, search } = hop.url;
      const url = isAtMock(hop.url) ? hop.url : new URL(`${base}${hostname}${pathname}${search}`);
      const addresses = await lookup(url.hostname.replace(/^\[|\]$/g, ''), { all: true });
      return withoutMock(await exchange({ ...hop, url }, addresses as [LookupAddress]), base);
    },
  };
}
