import type { ClientContext } from '../auth/caller.ts';
import { addDays, localDay } from '../calendar.ts';
import { DEVICE_BACKLOG_DAYS } from './heartbeats.ts';

const EARLIEST_DAY = '2015-01-01';

export type Calendar = Pick<ClientContext, 'timezone' | 'retentionDays'>;

/** Gives a test of a day that says why it is out of bounds, if it is. */
export function dayLimits(
  { timezone, retentionDays }: Calendar,
  fromDevice: boolean,
): (day: string) => string | undefined {
  const today = localDay(timezone);
  const [tomorrow, oldest] = [addDays(today, 1), addDays(today, -DEVICE_BACKLOG_DAYS)];
  const oldestKept = retentionDays === null ? EARLIEST_DAY : addDays(today, -retentionDays);
  return (day) => {
    if (day > tomorrow) return `is after tomorrow (${tomorrow}) in the client's time zone`;
    if (day < EARLIEST_DAY) return 'is before 2015';
    if (day < oldestKept) return `is older than the ${retentionDays} days for which the client keeps usage`;
    return fromDevice && day < oldest ? `is more than ${DEVICE_BACKLOG_DAYS} days old` : undefined;
  };
}
