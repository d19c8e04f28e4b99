// Squid's access.log in its native format.
import { unescape as percentDecoded } from 'node:querystring';
import type { Finding } from '../../evidence/findings.ts';
import type { LineFormat } from '../format.ts';
import { request, whoIs } from '../rows/network.ts';
import { BLOCKED, DAMAGED } from '../rows/reasons.ts';
import { instantOf } from '../rows/time.ts';

/** Time, duration, client, result/status, bytes, method, URL, user and peer. A syslog prefix may come first. */
const LINE =
  /(?:^|\s)(\d{10}(?:\.\d+)?)\s+-?\d+\s+(\S+)\s+([A-Z_]+)\/(\d{1,3})\s+\d+\s+\S+\s+(\S+)\s+(\S.{0,255}?)\s+[A-Z_]+\//;

function read(line: string): Finding {
  const [, time, client, result = '', status, url = '', user = ''] = LINE.exec(line) ?? [];
  if (!time) return DAMAGED;
  // Where Squid decrypts, it logs a refusal as NONE/403. Any other 403 is the site's own.
  if (result.includes('DENIED') || status === '407' || (result.startsWith('NONE') && status === '403')) return BLOCKED;
  // Squid doubles the backslash of DOMAIN\login.
  const login = user === '-' ? '' : percentDecoded(user).replace('\\\\', '\\');
  return request(instantOf(time), url, whoIs(login, client));
}

export const squid: LineFormat = {
  name: 'squid',
  title: 'Squid access log',
  recognises: (line) => LINE.test(line),
  open: () => ({ read }),
};
