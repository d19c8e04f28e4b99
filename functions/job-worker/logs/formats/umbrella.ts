// Cisco Umbrella's DNS and proxy logs. Later versions of each only add columns at the end.
import type { Who } from '../../evidence/findings.ts';
import { isMachineAccount } from '../../evidence/text.ts';
import { type Cells, csvFormat } from '../format.ts';
import { inOrder } from '../rows/names.ts';
import { lookUp, request } from '../rows/network.ts';
import { BLOCKED, NO_VERDICT } from '../rows/reasons.ts';
import { instantOf } from '../rows/time.ts';

const ADDRESS = /(?:^|[(,])([^\s(),@]+@[^\s(),@]+)(?=[),]|$)/g;
const VERDICT = /^(allowed|blocked|proxied)$/i;

/** A name can hold commas and brackets, so the list of identities is searched and not split. */
function addressIn(identities: string): string | undefined {
  ADDRESS.lastIndex = 0;
  for (let found = ADDRESS.exec(identities); found?.[1]; found = ADDRESS.exec(identities))
    if (!isMachineAccount(found[1])) return found[1].toLowerCase();
  return undefined;
}

function whoIn(cell: Cells<'identity' | 'identities' | 'identityType' | 'internalIp'>): Who {
  const [identity = '', type] = [cell('identity'), cell('identityType')];
  const own = addressIn(identity);
  if (own && !/computer/i.test(type ?? ''))
    return { keys: [own], name: inOrder(identity.slice(0, Math.max(0, identity.lastIndexOf(' (')))) };
  const listed = addressIn((cell('identities') ?? '').replace(own ? identity : '', ''));
  if (listed) return { keys: [listed] };

  // A network's rows come from its resolver or router, whose address is not that of whoever asked.
  if (type && /^networks?$/i.test(type)) return { devices: [] };
  const isDevice = !type || /computer|roaming|anyconnect|client|mobile|chromebook/i.test(type);
  const devices = [isDevice && identity.replace(/\$?( \(.*)?$/, ''), type && cell('internalIp')];
  return { devices: devices.filter((each): each is string => !!each) };
}

function refusal(action = ''): typeof BLOCKED | undefined {
  // A proxied query was answered, and the proxy's log has the verdict on the request.
  if (/^(allowed|proxied)$/i.test(action)) return undefined;
  return /^blocked$/i.test(action) ? BLOCKED : NO_VERDICT;
}

const DNS = {
  time: 0,
  identity: 1,
  identities: 2,
  internalIp: 3,
  action: 5,
  queryType: 6,
  domain: 8,
  identityType: 10,
};

export const umbrellaDns = csvFormat({
  name: 'umbrella-dns',
  title: 'Cisco Umbrella DNS log (CSV)',
  columns: {
    time: ['Timestamp'],
    identity: ['Most Granular Identity', 'Policy Identity', 'Identity'],
    identities: ['Identities'],
    identityType: ['Most Granular Identity Type', 'Policy Identity Type', 'Identity Type'],
    internalIp: ['Internal IP'],
    action: ['Action'],
    queryType: ['Query Type'],
    domain: ['Domain'],
  },
  required: ['time', 'identities', 'action', 'domain'],
  placesIn: (row) => (row.length >= 9 && VERDICT.test(row[DNS.action]?.trim() ?? '') ? DNS : undefined),
  open: () => ({
    read: (cell) =>
      refusal(cell('action')) ??
      lookUp(instantOf(cell('time') ?? ''), cell('domain') ?? '', cell('queryType'), whoIn(cell)),
  }),
});

const PROXY = { time: 0, identity: 1, internalIp: 2, action: 6, url: 7, identityType: 21, identities: 23 };
const OLD_PROXY = { time: 0, identity: 1, identities: 2, internalIp: 3, action: 7, url: 8, identityType: 22 };

export const umbrellaProxy = csvFormat({
  name: 'umbrella-proxy',
  title: 'Cisco Umbrella proxy log (CSV)',
  columns: {
    time: ['Timestamp'],
    identity: ['Policy Identity Label', 'Policy Identity', 'Identity'],
    identities: ['Identities'],
    identityType: ['Policy Identity Type', 'Identity Type'],
    internalIp: ['Internal Client IP', 'Internal IP'],
    action: ['Action', 'Verdict'],
    url: ['URL'],
  },
  required: ['time', 'identity', 'action', 'url'],
  placesIn: (row) =>
    [PROXY, OLD_PROXY].find(({ action, url }) => row.length > url + 1 && VERDICT.test(row[action]?.trim() ?? '')),
  open: () => ({
    read: (cell) => refusal(cell('action')) ?? request(instantOf(cell('time') ?? ''), cell('url') ?? '', whoIn(cell)),
  }),
});
