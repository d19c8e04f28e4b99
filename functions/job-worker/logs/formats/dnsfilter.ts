// DNSFilter's data export, which has no header.
import { csvFormat } from '../format.ts';
import { ifPrivate, lookUp, whoIs } from '../rows/network.ts';
import { BLOCKED, NO_VERDICT } from '../rows/reasons.ts';
import { instantOf } from '../rows/time.ts';
import { truthOf } from '../rows/truth.ts';

const PLACES = { time: 0, host: 1, user: 4, queryType: 6, address: 9, device: 10, allowed: 29, threat: 30 };

export const dnsFilter = csvFormat({
  name: 'dnsfilter',
  title: 'DNSFilter export (CSV)',
  columns: {
    time: ['Time'],
    host: ['FQDN'],
    user: ['Username'],
    queryType: ['Question Type'],
    address: ['Request Address'],
    device: ['Client Name', 'Agent Name'],
    allowed: ['Allowed'],
  },
  required: ['time', 'host', 'allowed'],
  placesIn(row) {
    const hasFlags = [PLACES.allowed, PLACES.threat].every((place) => truthOf(row[place]?.trim()) !== undefined);
    return hasFlags && /^\s*\d.*\d:\d\d/.test(row[PLACES.time]?.slice(0, 30) ?? '') ? PLACES : undefined;
  },
  open: () => ({
    read(cell) {
      const isAllowed = truthOf(cell('allowed'));
      if (!isAllowed) return isAllowed === false ? BLOCKED : NO_VERDICT;
      // The vendor does not document the user's column, so only an address there is taken for a person.
      const user = cell('user');
      const who = whoIs(user?.includes('@') ? user : '', cell('device'), ifPrivate(cell('address')));
      return lookUp(instantOf(cell('time') ?? ''), cell('host') ?? '', cell('queryType'), who);
    },
  }),
});
