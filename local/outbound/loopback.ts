// Lets an alert reach a receiver on this machine. It lives here so that no deployed bundle holds a way round the guard.
import { exchange } from '../../functions/outbound/exchange.ts';
import type { Network } from '../../functions/outbound/guard.ts';
import { isLoopback } from '../../shared/outbound/addresses.ts';
import { OutboundRefused } from '../../shared/outbound/request.ts';

const IPV4 = { address: '127.0.0.1', family: 4 };
const IPV6 = { address: '::1', family: 6 };

export const loopbackNetwork: Network = {
  admit(url) {
    if (!isLoopback(url)) throw new OutboundRefused('The address is not on this machine');
    return url.hostname;
  },
  // These stand for `localhost`. An address in the URL is not looked up.
  call: (hop) => exchange(hop, [IPV4, IPV6]),
};
