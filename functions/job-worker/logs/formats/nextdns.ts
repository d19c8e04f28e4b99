// The logs that NextDNS downloads. They name devices only: `client_name` is a program.
import { csvFormat } from '../format.ts';
import { ifPrivate, lookUp, whoIs } from '../rows/network.ts';
import { BLOCKED, NO_VERDICT } from '../rows/reasons.ts';
import { instantOf } from '../rows/time.ts';

export const nextDns = csvFormat({
  name: 'nextdns',
  title: 'NextDNS log (CSV)',
  columns: {
    time: ['timestamp'],
    host: ['domain'],
    queryType: ['query_type'],
    status: ['status'],
    device: ['device_name'],
    localAddress: ['device_local_ip'],
    address: ['client_ip'],
  },
  required: ['time', 'host', 'queryType', 'status'],
  open: () => ({
    read(cell) {
      const status = cell('status')?.toLowerCase() ?? '';
      if (status === 'blocked') return BLOCKED;
      if (!['', 'default', 'allowed', 'relayed'].includes(status)) return NO_VERDICT;
      const who = whoIs(undefined, cell('device'), cell('localAddress') || ifPrivate(cell('address')));
      return lookUp(instantOf(cell('time') ?? ''), cell('host') ?? '', cell('queryType'), who);
    },
  }),
});
