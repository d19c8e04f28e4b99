// The query log of Pi-hole or dnsmasq, in which a query's verdict comes on a later line.
import { type Finding, skipped } from '../../evidence/findings.ts';
import type { LineFormat, LogOptions, Reader } from '../format.ts';
import { LookAhead, MAX_HELD_LINE } from '../rows/look-ahead.ts';
import { lookUp } from '../rows/network.ts';
import { BLOCKED, DAMAGED } from '../rows/reasons.ts';
import { syslogClock } from '../rows/syslog-clock.ts';

/** How many lines after its query a verdict may come. */
const LOOK_AHEAD_ROWS = 2000;
/** A resolver has given up by then, so a later verdict is on another query. */
const VERDICT_MS = 30_000;

const NOT_A_QUERY = skipped('The line is not a query');

/** With log-queries=extra, the query's number and its sender come before the message. */
const LINE = /^(.{0,120}?) (?:dnsmasq|pihole-FTL)(?:\[\d+\])?: (?:(?:UDP |TCP )?(\d+) \S+\/\d+ )?(.*)/;
const QUERY = /^query\[([^\]]+)\] (\S+) from (\S+)/;
const ANSWER = /^(.{1,80}?) (\S+) (?:is|to) (.*)/;
const BLOCKER = /blocked|denied|blacklisted|gravity|black\.list|special domain|rate-limiting/i;

interface Query {
  client: string;
  number: string | undefined;
  when: number;
  isAnswered: boolean;
}

function isBlock(source: string, answer: string): boolean {
  if (BLOCKER.test(source) || answer.startsWith('blocked')) return true;
  return (source === 'config' || source.startsWith('/')) && /^(0\.0\.0\.0|::|NXDOMAIN)(\s|$)/.test(answer);
}

function open(options: LogOptions): Reader<string> {
  const instantOf = syslogClock(options);
  const held = new LookAhead<Query>(LOOK_AHEAD_ROWS);

  /** Pi-hole can block a host for one group and answer another, so a verdict is on one sender's queries only. */
  function takeVerdict(message: string, number: string | undefined, when: number): void {
    const [, source = '', host = '', answer = ''] = ANSWER.exec(message) ?? [];
    const queries = held
      .about(host.toLowerCase())
      .filter(({ note }) => note && note.number === number && Math.abs(when - note.when) <= VERDICT_MS);
    const unanswered = queries.filter(({ note }) => !note?.isAnswered);
    if (!isBlock(source, answer)) {
      // A reply follows "forwarded", which has already spoken for its query.
      const note = source === 'reply' ? undefined : unanswered.at(-1)?.note;
      if (note) note.isAnswered = true;
      return;
    }
    // A block that depends on the upstream's reply comes after the query was forwarded.
    const isLate = /upstream|external|^reply/.test(source) || answer.includes('CNAME');
    const candidates = isLate || unanswered.length === 0 ? queries.slice(-1) : unanswered;
    const client = candidates.at(-1)?.note?.client;
    for (const row of candidates) {
      if (!row.note || row.note.client !== client) continue;
      row.finding = BLOCKED;
      row.note.isAnswered = true;
    }
  }

  return {
    read(line): Finding | undefined {
      const [, prefix, number, message = ''] = LINE.exec(line) ?? [];
      if (prefix === undefined || line.length > MAX_HELD_LINE) return held.add({ finding: DAMAGED });
      const when = instantOf(prefix);
      const [, type, host, client = ''] = QUERY.exec(message) ?? [];
      if (!host) {
        takeVerdict(message, number, when ?? 0);
        return held.add({ finding: message.startsWith('query[') ? DAMAGED : NOT_A_QUERY });
      }
      const note = { client, number, when: when ?? 0, isAnswered: false };
      return held.add({ finding: lookUp(when, host, type, { devices: [client] }), topic: host.toLowerCase(), note });
    },
    end: () => held.end(),
  };
}

export const piHole: LineFormat = {
  name: 'pihole',
  title: 'Pi-hole or dnsmasq query log',
  recognises: (line) => LINE.test(line),
  open,
};
