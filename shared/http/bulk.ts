import * as z from 'zod';
import type { Table } from '../db/records.ts';
import { ids, MAX_BULK_IDS } from './fields.ts';

export const bulkIds = ids(1, MAX_BULK_IDS);

export const BulkResult = z
  .object({
    succeeded: z.array(z.guid()).describe('Includes the ids that were already as asked.'),
    failed: z.array(z.object({ id: z.guid(), error: z.literal('not_found'), message: z.string() })),
  })
  .meta({ id: 'BulkResult' });
export type BulkResult = z.infer<typeof BulkResult>;

export function bulkResult(table: Table, requested: string[], found: ReadonlySet<string>): BulkResult {
  const missing = requested.filter((id) => !found.has(id));
  return {
    succeeded: requested.filter((id) => found.has(id)),
    failed: missing.map((id) => ({ id, error: 'not_found', message: `${table.noun} not found` })),
  };
}
