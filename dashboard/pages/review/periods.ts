import { addDays, lengthOf, monthStart, type Range } from '../../state/period.ts';

/** The calendar quarter that is some quarters from this day's. */
export function quarterOf(day: string, quarters = 0): Range {
  const start_date = monthStart(day, quarters * 3 - (new Date(day).getUTCMonth() % 3));
  return { start_date, end_date: addDays(monthStart(start_date, 3), -1) };
}

export const last90Days = (today: string): Range => ({ start_date: addDays(today, -89), end_date: today });

export const isSame = (a: Range, b: Range): boolean => a.start_date === b.start_date && a.end_date === b.end_date;

export const quarterName = ({ start_date }: Range): string =>
  `Q${new Date(start_date).getUTCMonth() / 3 + 1} ${start_date.slice(0, 4)}`;

/** The last 90 days, unless only the last whole quarter has data. */
export function defaultRange(today: string, lastSeen: string | null): Range {
  const [recent, quarter] = [last90Days(today), quarterOf(today, -1)];
  return lastSeen && lastSeen < recent.start_date && lastSeen >= quarter.start_date ? quarter : recent;
}

export function rangeBefore(range: Range): Range {
  if (isSame(range, quarterOf(range.start_date))) return quarterOf(range.start_date, -1);
  return { start_date: addDays(range.start_date, -lengthOf(range)), end_date: addDays(range.start_date, -1) };
}
