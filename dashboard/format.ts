import type { Range } from './state/period.ts';

const LOCALE = 'en';
const dayFormat = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(LOCALE, { ...options, timeZone: 'UTC' });
const FULL_DAY = dayFormat({ dateStyle: 'medium' });
const SHORT_DAY = dayFormat({ month: 'short', day: 'numeric' });
const MONTH = dayFormat({ month: 'short', year: '2-digit' });

export const count = (value: number): string => value.toLocaleString(LOCALE, { maximumFractionDigits: 1 });

export const plural = (value: number, noun: string, nouns = `${noun}s`): string =>
  `${count(value)} ${value === 1 ? noun : nouns}`;

/** Amounts are hundredths in every currency. Without a currency there is no sign. */
export function money(cents: number, currency: string | null): string {
  const options: Intl.NumberFormatOptions = currency ? { style: 'currency', currency } : { minimumFractionDigits: 2 };
  return (cents / 100).toLocaleString(LOCALE, { ...options, maximumFractionDigits: 2 });
}

export function duration(ms: number): string {
  const minutes = Math.round(ms / 60_000);
  if (ms > 0 && ms < 59_500) return `${Math.max(Math.round(ms / 1000), 1)}s`;
  if (minutes < 60) return `${minutes}m`;
  return minutes < 6_000 ? `${Math.floor(minutes / 60)}h ${minutes % 60}m` : `${count(Math.round(minutes / 60))}h`;
}

/** Where a zero may stand for use that nothing timed. */
export const measuredTime = (ms: number): string => (ms > 0 ? duration(ms) : '–');

export const size = (bytes: number): string =>
  bytes < 100_000 ? `${count(Math.ceil(bytes / 1000))} KB` : `${count(bytes / 1e6)} MB`;

export const day = (date: string): string => FULL_DAY.format(new Date(date));
export const shortDay = (date: string): string => SHORT_DAY.format(new Date(date));
export const month = (date: string): string => MONTH.format(new Date(date)).replace(' ', ' ’');
export const days = ({ start_date, end_date }: Range): string => `${day(start_date)} – ${day(end_date)}`;

export const moment = (instant: string): string =>
  new Date(instant).toLocaleString(LOCALE, { dateStyle: 'medium', timeStyle: 'short' });

export function ago(instant: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(instant)) / 60_000);
  if (minutes < 1) return 'Just now';
  if (minutes < 60) return `${plural(minutes, 'minute')} ago`;
  return `${minutes < 2_880 ? plural(Math.floor(minutes / 60), 'hour') : plural(Math.floor(minutes / 1_440), 'day')} ago`;
}

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
