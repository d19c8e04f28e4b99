// What DNS and proxy logs have in common.
import { type Finding, skipped, type Who } from '../../evidence/findings.ts';
import { isMachineAccount } from '../../evidence/text.ts';
import { BAD_TIME, MACHINE } from './reasons.ts';

const NO_HOST = skipped('The request names no site');
const NOT_A_VISIT = skipped('The look-up is not one that a visit makes');

/** Mail servers and directory clients ask for these. The numbers are the same types. */
const OTHER_QUERY_TYPES = /^(PTR|MX|TXT|SRV|NS|SOA|DS|DNSKEY|CAA|NAPTR|TLSA|12|15|16|33|2|6|43|48|257|35|52)\b/i;
const PRIVATE_ADDRESS =
  /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.|f[cd]\w\w:)/i;

/** A public address is a whole office's, so it stands for nobody. */
export const ifPrivate = (address = ''): string => (PRIVATE_ADDRESS.test(address) ? address : '');

export function whoIs(login: string | undefined, ...machine: (string | undefined)[]): Who {
  return login ? { keys: [login.toLowerCase()] } : { devices: machine.filter((each): each is string => !!each) };
}

/** It has a dot, and is no IP address. */
const isHost = (host: string): boolean =>
  host.length <= 253 && /^[^\s:/@"]+$/.test(host) && /\.[^\d.][^.]*$/.test(host);

function contact(when: number | undefined, url: string, who: Who): Finding {
  if (when === undefined) return BAD_TIME;
  if (who.keys?.some(isMachineAccount)) return MACHINE;
  return {
    type: 'contact',
    evidence: 'network',
    app: { url },
    when,
    keys: who.keys,
    name: who.name,
    devices: who.devices,
  };
}

/** A DNS query that was answered. */
export function lookUp(when: number | undefined, name: string, queryType: string | undefined, who: Who): Finding {
  const host = (name.endsWith('.') ? name.slice(0, -1) : name).toLowerCase();
  if (host.startsWith('_') || host.endsWith('.arpa') || OTHER_QUERY_TYPES.test(queryType ?? '')) return NOT_A_VISIT;
  return isHost(host) ? contact(when, host, who) : NO_HOST;
}

/** A web request that was let through. Only its host and path go on: not its query, nor a password in it. */
export function request(when: number | undefined, url: string, who: Who): Finding {
  const [, authority = '', path = ''] = /^(?:[a-z]+:\/\/)?([^/?#]*)([^?#]*)/i.exec(url) ?? [];
  const host = authority
    .slice(authority.lastIndexOf('@') + 1)
    .replace(/\.?(:\d+)?$/, '')
    .toLowerCase();
  return isHost(host) ? contact(when, path === '/' ? host : host + path, who) : NO_HOST;
}
