// Days are YYYY-MM-DD strings: they sort as text, and carry no time or zone to get wrong.

const DAY_MS = 86_400_000;

export interface DateRange {
  start: string;
  /** Inclusive. */
  end: string;
}

export function addDays(day: string, count: number): string {
  return new Date(Date.parse(day) + count * DAY_MS).toISOString().slice(0, 10);
}

export function countDays({ start, end }: DateRange): number {
  return (Date.parse(end) - Date.parse(start)) / DAY_MS + 1;
}

export function daysOf(range: DateRange): string[] {
  return Array.from({ length: countDays(range) }, (_, step) => addDays(range.start, step));
}

export function earlier(a: string, b: string): string {
  return [a, b].sort()[0] as string;
}

export function monthStart(day: string): string {
  return `${day.slice(0, 8)}01`;
}

export function addMonths(firstOfMonth: string, count: number): string {
  const date = new Date(firstOfMonth);
  date.setUTCMonth(date.getUTCMonth() + count);
  return date.toISOString().slice(0, 10);
}

export function monthEnd(day: string): string {
  return addDays(addMonths(monthStart(day), 1), -1);
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** The calendar day that an instant falls on in an IANA time zone. */
export function localDay(timezone: string, instant: Date | number = Date.now()): string {
  let format = formats.get(timezone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: timezone,
      year: 'numeric',
      month: '2-digit',
      day: '2-digit',
    });
    formats.set(timezone, format);
  }
  const [month, day, year] = format.format(instant).split('/');
  return `${year}-${month}-${day}`;
}

/** By time zone and day. Working out a quarter's takes longer than summing what lies between them. */
const knownMidnights = new Map<string, string>();
const MAX_KNOWN_MIDNIGHTS = 20_000;

/** The instants at which each day of a range starts, and the one at which its last day ends. */
export function midnightsOf(timezone: string, { start, end }: DateRange): string[] {
  if (knownMidnights.size > MAX_KNOWN_MIDNIGHTS) knownMidnights.clear();
  return daysOf({ start, end: addDays(end, 1) }).map((day) => {
    const midnight = knownMidnights.get(timezone + day) ?? new Date(dayStart(timezone, day)).toISOString();
    knownMidnights.set(timezone + day, midnight);
    return midnight;
  });
}

const offsets = new Map<string, number>();

/** The first instant of a day in a time zone, in epoch milliseconds. A search, because some days have no 00:00. */
export function dayStart(timezone: string, day: string): number {
  // A zone's offset is nearly always the one that it had on the last day asked about.
  const guess = Date.parse(day) - (offsets.get(timezone) ?? 0);
  if (localDay(timezone, guess) === day && localDay(timezone, guess - 1000) < day) return guess;

  let [before, within] = [Date.parse(day) - DAY_MS, Date.parse(day) + DAY_MS];
  while (within - before > 1000) {
    const middle = before + Math.floor((within - before) / 2000) * 1000;
    if (localDay(timezone, middle) < day) before = middle;
    else within = middle;
  }
  offsets.set(timezone, Date.parse(day) - within);
  return within;
}
