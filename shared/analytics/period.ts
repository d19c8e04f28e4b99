import * as z from 'zod';
import { countDays, type DateRange } from '../calendar.ts';
import { type ApiError, invalidParameter } from '../errors.ts';
import { day } from '../http/fields.ts';

export const MAX_RANGE_DAYS = 366;

export const Granularity = z.enum(['daily', 'weekly', 'monthly', 'quarterly']);
export type Granularity = z.infer<typeof Granularity>;

export const rangeFields = {
  start_date: day.describe("The first day, in the client's time zone."),
  end_date: day.describe('The last day, which counts.'),
  granularity: Granularity.optional().describe('Accepted for older callers. It has no effect here.'),
};

export const comparisonFields = {
  compare_start_date: day.optional().describe('The first day to compare with. Needs `compare_end_date`.'),
  compare_end_date: day.optional().describe('The last day to compare with. Needs `compare_start_date`.'),
};

export const periodFields = { ...rangeFields, ...comparisonFields };

export const Period = z
  .object({
    start_date: z.iso.date(),
    end_date: z.iso.date(),
    compare_start_date: z.iso.date().nullable(),
    compare_end_date: z.iso.date().nullable(),
  })
  .meta({ id: 'Period' });

export interface PeriodQuery {
  start_date: string;
  end_date: string;
  compare_start_date?: string;
  compare_end_date?: string;
}

export interface Periods {
  current: DateRange;
  comparison: DateRange | undefined;
  /** As responses echo it. */
  period: z.infer<typeof Period>;
}

export function readPeriods(
  { start_date, end_date, compare_start_date, compare_end_date }: PeriodQuery,
  maxDays = MAX_RANGE_DAYS,
  refuse: (field: string, problem: string) => ApiError = invalidParameter,
): Periods {
  const range = (prefix: string, start: string | undefined, end: string | undefined): DateRange => {
    const [startField, endField] = [`${prefix}start_date`, `${prefix}end_date`];
    if (!start) throw refuse(endField, `requires ${startField}`);
    if (!end) throw refuse(startField, `requires ${endField}`);
    const days = countDays({ start, end });
    if (days < 1) throw refuse(endField, `must not be before ${startField}`);
    if (days > maxDays)
      throw refuse(endField, `makes a range of ${days} days from ${startField}; the most is ${maxDays}`);
    return { start, end };
  };
  const current = range('', start_date, end_date);
  const compares = compare_start_date !== undefined || compare_end_date !== undefined;
  return {
    current,
    comparison: compares ? range('compare_', compare_start_date, compare_end_date) : undefined,
    period: {
      start_date,
      end_date,
      compare_start_date: compare_start_date ?? null,
      compare_end_date: compare_end_date ?? null,
    },
  };
}

/** Measures the period, and the comparison if there is one. */
export async function measureBoth<Result>(
  { current, comparison }: Periods,
  measure: (range: DateRange) => Promise<Result>,
): Promise<[Result, Result | undefined]> {
  return [await measure(current), comparison && (await measure(comparison))];
}
