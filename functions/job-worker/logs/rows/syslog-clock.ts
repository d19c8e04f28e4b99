// Syslog's times, such as "Mar  2 09:00:00", have neither a year nor a zone.
import type { LogOptions } from '../format.ts';
import { instantOf, midnightOf, zoneOf } from './time.ts';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const STAMP = /\b([a-z]{3}) +(\d\d?) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.\d+)?(?: (20\d\d)\b)?/i;

/** A clock that runs fast, or a wrong zone, must not move today's lines back a year. */
const GRACE_MS = 86_400_000;

/** Reads the time in what comes before a line's message. Lines must be given in the file's order. */
export function syslogClock({ year, timezone }: LogOptions): (prefix: string) => number | undefined {
  const zone = zoneOf(timezone);
  const latest = Date.now() + GRACE_MS;
  const thisYear = new Date(latest).getUTCFullYear();
  let previous: { year: number; month: number } | undefined;

  /** From December to January is a step forwards, and a straggler from December is a step back. */
  function followingYear(first: number, month: number): number {
    const jump = previous ? previous.month - month : 0;
    previous = { year: (previous?.year ?? first) + (jump > 6 ? 1 : 0) - (jump < -9 ? 1 : 0), month };
    return previous.year;
  }

  return (prefix) => {
    const stamp = STAMP.exec(prefix);
    // Newer syslog daemons write the whole time.
    if (!stamp) return instantOf(/\d{4}-\d\d-\d\d[T ]\S+/.exec(prefix)?.[0] ?? '', zone);
    const month = MONTHS.indexOf(stamp[1]?.toLowerCase() ?? '') + 1;
    if (month === 0) return undefined;
    const sinceMidnight = ((Number(stamp[3]) * 60 + Number(stamp[4])) * 60 + Number(stamp[5])) * 1000;
    const inYear = (candidate: number): number | undefined => {
      const midnight = midnightOf(candidate, month, Number(stamp[2]));
      return midnight === undefined ? undefined : zone(midnight + sinceMidnight);
    };

    if (stamp[6]) return inYear(Number(stamp[6]));
    if (year !== undefined) return inYear(followingYear(year, month));
    // 29 February can be four years back.
    for (let candidate = thisYear; candidate >= thisYear - 4; candidate--) {
      const instant = inYear(candidate);
      if (instant !== undefined && instant <= latest) return instant;
    }
    return undefined;
  };
}
