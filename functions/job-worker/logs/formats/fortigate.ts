// FortiGate's key=value logs. Its web filter, application control and DNS filter name the host.
import { type Finding, skipped } from '../../evidence/findings.ts';
import type { LineFormat, LogOptions, Reader } from '../format.ts';
import { LookAhead, MAX_HELD_LINE } from '../rows/look-ahead.ts';
import { lookUp, request, whoIs } from '../rows/network.ts';
import { BLOCKED, DAMAGED, NO_VERDICT } from '../rows/reasons.ts';
import { instantOf, type Zone, zoneOf } from '../rows/time.ts';

/** How many rows apart a session's pass and its block may be. */
const LOOK_AHEAD_ROWS = 10_000;

const INBOUND = skipped('The connection came from outside');
const CONNECTION = skipped('The row sums up a connection, and names no site');
const OTHER_LOG = skipped('The row is not from the web filter, application control or the DNS filter');

/** A quote that is never closed takes the rest of the line, so that nothing in a URL is read as a field. */
const FIELD = /(?<!\w)(\w+)=(?:"([^"\\]*(?:\\.[^"\\]*)*)("?)|([^\s,]*))/g;
const BLOCK = /^(block|blocked|deny|dropped|redirect|reset|reject)$/;

type Fields = Map<string, string>;

function fieldsOf(line: string): Fields {
  const fields: Fields = new Map();
  for (const [, key = '', quoted = '', closing, bare] of line.matchAll(FIELD))
    if (closing !== '' && !fields.has(key)) fields.set(key, bare ?? quoted);
  return fields;
}

function timeOf(fields: Fields, zone: Zone): number | undefined {
  const local = `${fields.get('date')} ${fields.get('time')}${fields.get('tz') ?? ''}`;
  return instantOf(fields.get('eventtime') ?? '') ?? instantOf(local, zone);
}

function findingOf(fields: Fields, zone: Zone): Finding {
  const [type, subtype = '', action = ''] = [fields.get('type'), fields.get('subtype'), fields.get('action')];
  if (!type) return DAMAGED;
  if (type === 'event') return OTHER_LOG;
  if (fields.get('srcintfrole') === 'wan') return INBOUND;
  if (type === 'traffic') return BLOCK.test(fields.get('utmaction') ?? '') || BLOCK.test(action) ? BLOCKED : CONNECTION;
  // Old firmware has DNS as a type of its own.
  if (type !== 'dns' && !['webfilter', 'app-ctrl', 'dns'].includes(subtype)) return OTHER_LOG;
  if (action !== 'pass' && action !== 'passthrough') return BLOCK.test(action) ? BLOCKED : NO_VERDICT;

  const user = fields.get('user')?.replace('\\\\', '\\');
  const who = whoIs(user === 'N/A' ? '' : user, fields.get('srcname'), fields.get('srcip'));
  const [when, queried, url = ''] = [timeOf(fields, zone), fields.get('qname'), fields.get('url')];
  if (queried) return lookUp(when, queried, fields.get('qtype'), who);
  const host = fields.get('hostname') ?? '';
  return request(when, /^https?:\/\//i.test(url) ? url : host + (url.startsWith('/') ? url : ''), who);
}

/** A resolver sends many queries in one session, so each name there has its own verdict. */
function sessionOf(fields: Fields): string | undefined {
  const id = fields.get('sessionid');
  if (!id || id === '0') return undefined;
  return [fields.get('devid'), fields.get('vd'), id, fields.get('srcip'), fields.get('qname')].join(' ');
}

function open({ timezone }: LogOptions): Reader<string> {
  const zone = zoneOf(timezone);
  const held = new LookAhead(LOOK_AHEAD_ROWS);
  return {
    read(line) {
      if (line.length > MAX_HELD_LINE) return held.add({ finding: DAMAGED });
      const fields = fieldsOf(line);
      let finding = findingOf(fields, zone);
      const topic = finding === BLOCKED || finding.type === 'contact' ? sessionOf(fields) : undefined;
      const earlier = topic ? held.about(topic) : [];
      // A download can be newest first, so the block wins in either order.
      if (earlier.some((row) => row.finding === BLOCKED)) finding = BLOCKED;
      if (finding === BLOCKED) for (const row of earlier) row.finding = BLOCKED;
      return held.add({ finding, topic });
    },
    end: () => held.end(),
  };
}

export const fortiGate: LineFormat = {
  name: 'fortigate',
  title: 'FortiGate log',
  recognises: (line) => /\b(logid|devid)=/.test(line) && /\btype="?(utm|traffic|event|dns)\b/.test(line),
  open,
};
