import { add, type Fraction, fraction } from '../../shared/analytics/metric.ts';
import type { Granularity } from '../../shared/analytics/period.ts';
import { addDays, addMonths, countDays, type DateRange, earlier, monthStart } from '../../shared/calendar.ts';

export interface Bucket {
  /** The whole day, ISO week, month or quarter. */
  calendar: DateRange;
  /** Its days inside the range. */
  covered: DateRange;
}

function calendarBucket(granularity: Granularity, day: string): DateRange {
  if (granularity === 'daily') return { start: day, end: day };
  const date = new Date(day);
  if (granularity === 'weekly') {
    const monday = addDays(day, -((date.getUTCDay() + 6) % 7));
    return { start: monday, end: addDays(monday, 6) };
  }
  const months = granularity === 'monthly' ? 1 : 3;
  const start = addMonths(monthStart(day), -(date.getUTCMonth() % months));
  return { start, end: addDays(addMonths(start, months), -1) };
}

export function bucketsOf(granularity: Granularity, range: DateRange): Bucket[] {
  const buckets: Bucket[] = [];
  for (let start = range.start; start <= range.end; ) {
    const calendar = calendarBucket(granularity, start);
    buckets.push({ calendar, covered: { start, end: earlier(calendar.end, range.end) } });
    start = addDays(calendar.end, 1);
  }
  return buckets;
}

/** A range's length in buckets, a part bucket counting as its share of days. */
export function lengthInBuckets(granularity: Granularity, range: DateRange): Fraction {
  const shares = bucketsOf(granularity, range).map(({ calendar, covered }) => {
    const [days, all] = [countDays(covered), countDays(calendar)];
    return days === all ? fraction(1) : fraction(days, all);
  });
  return shares.reduce(add);
}
