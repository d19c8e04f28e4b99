// Times as logs write them. Fractions are cut and never rounded, since that could change the day.

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const DATE = /^(?:(\d{4})[-/](\d\d?)[-/](\d\d?)|(\d\d?)\.(\d\d?)\.(\d{4}))(?![\d])/;
const CLOCK = /^[T ]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:(Z|UTC|GMT)|([+-])(\d\d):?(\d\d)?(?: [A-Z]+)?)?$/i;

/** Turns a clock's reading, given as if it were UTC, into an instant. */
export type Zone = (wallClock: number) => number;

/** Midnight in UTC. Undefined if the calendar has no such day. */
export function midnightOf(year: number, month: number, day: number): number | undefined {
  const midnight = Date.UTC(year, month - 1, day);
  const exists = year >= 1970 && month >= 1 && month <= 12 && day >= 1 && midnight < Date.UTC(year, month, 1);
  return exists ? midnight : undefined;
}

function readDate(text: string): { midnight: number; rest: string } | undefined {
  const date = DATE.exec(text);
  if (!date) return undefined;
  const midnight = midnightOf(Number(date[1] ?? date[6]), Number(date[2] ?? date[5]), Number(date[3] ?? date[4]));
  return midnight === undefined ? undefined : { midnight, rest: text.slice(date[0].length) };
}

/** 02/03/2026 is not read: it could be either of two days. */
export function dayOf(text: string): string | undefined {
  const date = readDate(text);
  return date && new Date(date.midnight).toISOString().slice(0, 10);
}

/** Seconds, or any finer unit down to nanoseconds. */
function epochOf(text: string): number | undefined {
  const [, seconds, fraction = ''] = /^(\d{10})\.?(\d{0,9})$/.exec(text) ?? [];
  return seconds ? Number(seconds + fraction.padEnd(3, '0').slice(0, 3)) : undefined;
}

/** Epoch milliseconds. A time with no offset is in `zone`, or else UTC. */
export function instantOf(text: string, zone?: Zone): number | undefined {
  const date = readDate(text);
  if (!date) return epochOf(text);
  const clock = CLOCK.exec(date.rest);
  if (!clock) return undefined;
  const [hour, minute, second] = [Number(clock[1]), Number(clock[2]), Number(clock[3] ?? 0)];
  if (hour > 23 || minute > 59 || second > 60) return undefined;
  const milliseconds = clock[4] ? Number(clock[4].padEnd(3, '0').slice(0, 3)) : 0;
  const wallClock = date.midnight + (hour * 60 + minute) * MINUTE_MS + Math.min(second, 59) * 1000 + milliseconds;
  if (!clock[6]) return zone && !clock[5] ? zone(wallClock) : wallClock;
  return wallClock - (clock[6] === '-' ? -1 : 1) * (Number(clock[7]) * 60 + Number(clock[8] ?? 0)) * MINUTE_MS;
}

/** Intl is slow, so it is asked once for each quarter of an hour. */
export function zoneOf(timeZone: string): Zone {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const offsets = new Map<number, number>();

  function offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
  }

  return (wallClock) => {
    const quarter = Math.floor(wallClock / (15 * MINUTE_MS));
    let offset = offsets.get(quarter);
    if (offset === undefined) {
      if (offsets.size > 50_000) offsets.clear();
      const [before, after] = [offsetAt(wallClock - DAY_MS), offsetAt(wallClock + DAY_MS)];
      // An hour that the clocks repeat or leave out takes the offset from before the change.
      offset = offsetAt(wallClock - before) !== before && offsetAt(wallClock - after) === after ? after : before;
      offsets.set(quarter, offset);
    }
    return wallClock - offset;
  };
}
