import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');
/** For documentation, and newer than the library's list. */
const EXAMPLE_IPV6 = ipaddr.IPv6.parseCIDR('3fff::/20');

/** Every form that wraps an IPv4 address in an IPv6 one is refused, whatever it wraps. */
export function isPublic({ address }: { address: string }): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  if (parsed.range() !== 'unicast') return false;
  return parsed instanceof ipaddr.IPv4 || (parsed.match(GLOBAL_IPV6) && !parsed.match(EXAMPLE_IPV6));
}

export const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** As far as the URL itself shows. What a name resolves to is checked at each call. */
export function hasPublicHost({ hostname }: URL): boolean {
  const host = hostname.replace(/^\[|\]$|\.+$/g, '');
  if (ipaddr.isValid(host)) return isPublic({ address: host });
  return host.includes('.') && !/\.(localhost|local|localdomain|internal|home\.arpa)$/.test(host);
}
