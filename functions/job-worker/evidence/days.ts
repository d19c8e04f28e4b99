// The client's day of each row, as a small number, at a cost that suits millions of rows.

import { localDay } from '../../../shared/calendar.ts';
import { type Calendar, dayLimits } from '../../../shared/usage/day-limits.ts';
import { type Skipped, skipped } from './findings.ts';

const DAY_MS = 86_400_000;
/** Every zone's offset is a whole number of these, so a quarter of an hour lies within one day. */
const QUARTER_MS = 900_000;
const CACHED = 100_000;
const NO_DATE = skipped('The row has no usable date');

export function dateOf(dayNumber: number): string {
  return new Date(dayNumber * DAY_MS).toISOString().slice(0, 10);
}

export function dayNumberOf(date: string): number {
  return Date.parse(date) / DAY_MS;
}

export function isDate(text: string): boolean {
  return /^2\d{3}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && dateOf(dayNumberOf(text)) === text;
}

/** Gives the days since 1970, or why the row cannot count. */
export function dayReader(client: Calendar): (when: number | string) => number | Skipped {
  const outOfBounds = dayLimits(client, false);
  const cache = new Map<number | string, number | Skipped>();

  function read(when: number | string): number | Skipped {
    const isInstant = typeof when === 'number' && when > 0 && when < Date.UTC(2999, 0);
    const day = isInstant ? localDay(client.timezone, when) : `${when}`;
    if (!isDate(day)) return NO_DATE;
    const problem = outOfBounds(day);
    return problem ? skipped(`The date ${problem}`) : dayNumberOf(day);
  }

  return (when) => {
    const slot = typeof when === 'number' ? Math.floor(when / QUARTER_MS) : when;
    let day = cache.get(slot);
    if (day === undefined) {
      if (cache.size >= CACHED) cache.clear();
      day = read(when);
      cache.set(slot, day);
    }
    return day;
  };
}
