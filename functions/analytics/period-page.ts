import * as z from 'zod';
import { Period } from '../../shared/analytics/period.ts';
import { pageOf } from '../../shared/http/paging.ts';

export function periodPageOf<Row extends z.ZodType>(row: Row) {
  return z.object({ period: Period, ...pageOf(row).shape });
}
