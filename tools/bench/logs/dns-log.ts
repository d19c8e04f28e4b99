// A Cisco Umbrella DNS log of any size: the same for the same seed.
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { seeded } from '../../../local/demo/random.ts';
import { addDays } from '../../../shared/calendar.ts';
import { APP_COUNT, HISTORY } from '../data/shape.ts';

export const PEOPLE = 500;
export const DAYS = 7;
/** As in real traffic, most names belong to no app, and some are never asked for twice. */
const OTHER_DOMAINS = 50_000;
const SHARES = { app: 0.4, unique: 0.05, blocked: 0.03, noPerson: 0.1 };
const ROWS_PER_WRITE = 1_000;

export interface DnsLog {
  bytes: number;
  rows: number;
  /** The different people, apps and days that an import should find. */
  sessions: number;
}

export async function writeDnsLog(path: string, megabytes: number, seed: number): Promise<DnsLog> {
  const random = seeded('dns log', String(seed));
  const popular = (count: number): number => 1 + Math.floor(random() ** 4 * count);
  const start = Date.parse(addDays(HISTORY.end, 1 - DAYS));
  const wanted = megabytes * 1e6;
  const sessions = new Set<string>();
  let [bytes, rows] = [0, 0];

  function otherHost(): string {
    const label = random() < SHARES.unique ? `r${rows.toString(36)}` : 'www';
    return `${label}.site${popular(OTHER_DOMAINS)}.net`;
  }

  function row(): string {
    const time = new Date(start + (bytes / wanted) * DAYS * 86_400_000).toISOString().slice(0, 19).replace('T', ' ');
    const person = Math.floor(random() * PEOPLE);
    const [isApp, isBlocked, hasPerson] = [
      random() < SHARES.app,
      random() < SHARES.blocked,
      random() >= SHARES.noPerson,
    ];
    const host = isApp ? `app${popular(APP_COUNT)}.example.com` : otherHost();
    if (isApp && hasPerson && !isBlocked) sessions.add(`${person} ${host} ${time.slice(0, 10)}`);
    const identity = hasPerson ? `Person ${person} (person${person}@example.com)` : `LT-${person}`;
    const kind = hasPerson ? 'AD Users' : 'Roaming Computers';
    const cells = [
      ...[time, identity, hasPerson ? `${identity},LT-${person}` : identity, `10.0.${person >> 8}.${person & 255}`],
      ...[
        '203.0.113.10',
        isBlocked ? 'Blocked' : 'Allowed',
        '1 (A)',
        'NOERROR',
        `${host}.`,
        'Business Services,Application',
      ],
      ...[kind, `${kind},Anyconnect Roaming Client`, '', '100001', '', '1000001'],
    ];
    const line = `"${cells.join('","')}"\n`;
    bytes += line.length;
    rows++;
    return line;
  }

  function* blocks(): Generator<string> {
    while (bytes < wanted) {
      let block = '';
      for (let count = 0; count < ROWS_PER_WRITE && bytes < wanted; count++) block += row();
      yield block;
    }
  }
  await pipeline(blocks, createWriteStream(path));
  return { bytes, rows, sessions: sessions.size };
}
