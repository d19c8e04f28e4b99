// Where a request may go: over HTTPS, to port 443 of a public address.
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import ipaddr from 'ipaddr.js';
import { isPublic } from '../../shared/outbound/addresses.ts';
import { OutboundRefused, type OutboundResponse, OutboundUnreachable } from '../../shared/outbound/request.ts';
import { exchange, type Hop } from './exchange.ts';

export interface Network {
  /** The host that a URL names. Throws if the URL may not be called. */
  admit(url: URL): string;
  call(hop: Hop): Promise<OutboundResponse>;
}

export function admitPublic(url: URL): string {
  if (url.protocol !== 'https:') throw new OutboundRefused('Only HTTPS addresses are called');
  if (url.port) throw new OutboundRefused('Only port 443 is called');
  if (url.username || url.password) throw new OutboundRefused('An address must not hold a name or a password');
  return url.hostname;
}

type Resolve = (host: string) => Promise<LookupAddress[]>;
const resolveByDns: Resolve = (host) => lookup(host, { all: true, order: 'ipv4first' });

/** A name is resolved once for each hop, and the connection goes to the very addresses that were checked. */
export function publicNetwork(resolve = resolveByDns, connect = exchange): Network {
  return {
    admit: admitPublic,
    async call(hop) {
      // The URL parser has already turned any other spelling of an address into the usual one.
      const host = hop.url.hostname.replace(/^\[|\]$/g, '');
      const literal = { address: host, family: host.includes(':') ? 6 : 4 };
      const [first, ...others] = ipaddr.isValid(host) ? [literal] : await resolve(host);
      if (!first) throw new OutboundUnreachable('The host has no address');
      if (![first, ...others].every(isPublic)) throw new OutboundRefused('The host is not at a public address');
      return connect(hop, [first, ...others]);
    },
  };
}
