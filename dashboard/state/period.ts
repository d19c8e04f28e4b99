import { useUrl } from './url.ts';

export interface Range {
  start_date: string;
  end_date: string;
}

export interface Period {
  preset: keyof typeof PRESETS;
  compare: keyof typeof COMPARISONS;
  today: string;
  range: Range;
  comparison: Range | undefined;
  /** The range with its comparison, as the API takes them. */
  query: Range & { compare_start_date?: string; compare_end_date?: string };
}

export const PRESETS = {
  '30d': 'Last 30 days',
  '7d': 'Last 7 days',
  '90d': 'Last 90 days',
  '365d': 'Last 365 days',
  month: 'This month',
  'last-month': 'Last month',
  custom: 'Custom dates',
};

export const COMPARISONS = { previous: 'vs previous period', year: 'vs a year before', none: 'No comparison' };

const DAY_MS = 86_400_000;

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

export const lengthOf = ({ start_date, end_date }: Range): number =>
  (Date.parse(end_date) - Date.parse(start_date)) / DAY_MS + 1;

/** The first day of the month that is some months from this day's. */
export function monthStart(day: string, months = 0): string {
  const date = new Date(day);
  date.setUTCMonth(date.getUTCMonth() + months, 1);
  return date.toISOString().slice(0, 10);
}

export function isDay(text: string | undefined): text is string {
  return /^2\d{3}-\d\d-\d\d$/.test(text ?? '') && !Number.isNaN(Date.parse(text ?? ''));
}

function yearBefore(day: string): string {
  return `${Number(day.slice(0, 4)) - 1}${day.slice(4).replace('-02-29', '-02-28')}`;
}

function rangeOf(preset: Period['preset'], today: string): Range {
  if (preset === 'month') return { start_date: monthStart(today), end_date: today };
  if (preset === 'last-month') return { start_date: monthStart(today, -1), end_date: addDays(monthStart(today), -1) };
  return { start_date: addDays(today, 1 - (Number.parseInt(preset, 10) || 30)), end_date: today };
}

function comparisonOf(compare: Period['compare'], preset: Period['preset'], range: Range): Range | undefined {
  const { start_date, end_date } = range;
  if (compare === 'none') return undefined;
  if (compare === 'year') return { start_date: yearBefore(start_date), end_date: yearBefore(end_date) };
  const start = preset === 'last-month' ? monthStart(start_date, -1) : addDays(start_date, -lengthOf(range));
  return { start_date: start, end_date: addDays(start_date, -1) };
}

const keysOf = <Key extends string>(options: Record<Key, string>): [Key, ...Key[]] =>
  Object.keys(options) as [Key, ...Key[]];

/** "Today" is the client's. Without a time zone, it is the browser's. */
export function usePeriod(timeZone?: string): Period {
  const url = useUrl();
  // Swedish dates are written as ISO's are.
  const today = new Date().toLocaleDateString('sv', { timeZone });
  const [from, to] = [url.get('from'), url.get('to')];
  const custom = isDay(from) && isDay(to) ? { start_date: from, end_date: to } : undefined;
  const preset = custom ? 'custom' : url.oneOf('period', keysOf(PRESETS));
  const compare = url.oneOf('compare', keysOf(COMPARISONS));
  const range = custom ?? rangeOf(preset, today);
  const comparison = comparisonOf(compare, preset, range);
  const query = { ...range, compare_start_date: comparison?.start_date, compare_end_date: comparison?.end_date };
  return { preset, compare, today, range, comparison, query };
}
