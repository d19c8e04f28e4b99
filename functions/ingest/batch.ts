// A batch is accepted item by item, so one bad item costs no other.
import * as z from 'zod';
// By this path, so that the bundle can leave it for the first large batch to load.
import { compile } from 'zod/v4/core';
import { check, describeProblems } from '../../shared/http/validation.ts';

export const MAX_BATCH_ITEMS = 5_000;

export const ERASED = 'user_key belongs to a person who was erased';

const Rejection = z.object({ index: z.int().describe("The item's place in the batch, from 0."), message: z.string() });
export type Rejection = z.infer<typeof Rejection>;

const StoredUsage = z
  .object({
    source_id: z.guid().nullable().describe('Null if the source has sent nothing yet.'),
    days: z
      .array(z.object({ activity_date: z.iso.date(), active_ms: z.int(), session_count: z.int() }))
      .describe("Each day that the source holds for the user, with the sums of its signals' totals."),
    has_other_users: z.boolean().describe('Whether the source holds days of anyone else.'),
    stored_indexes: z.array(z.int()).describe('The places of the items whose signal has a stored total on their day.'),
    matched_indexes: z.array(z.int()).describe('The places of the other items that match an app.'),
  })
  .meta({ id: 'StoredUsage', description: 'Only for an import with `stored_for`: what stands after the batch.' });
export type StoredUsage = z.infer<typeof StoredUsage>;

export const BatchResult = z
  .object({
    accepted: z.int(),
    unmatched: z.int(),
    rejected: z.array(Rejection),
    unmatched_indexes: z.array(z.int()).describe('The places of the unmatched items.'),
    stored: StoredUsage.optional(),
  })
  .meta({ id: 'BatchResult', description: 'Every item is in exactly one of the three.' });
export type BatchResult = z.infer<typeof BatchResult>;

/** A list whose items the body's validation lets through, while OpenAPI shows what each should be. */
export function batchOf(item: z.ZodType): z.ZodArray<z.ZodUnknown> {
  return z.array(z.unknown().meta({ documentedAs: item })).max(MAX_BATCH_ITEMS);
}

/** Compiling a schema takes as long as checking a few thousand items, and then checks them three times as fast. */
const WORTH_COMPILING = 1_000;
const compiledSchemas = new Map<z.ZodType, z.ZodType>();

function compiled<Raw>(schema: z.ZodType<Raw>): z.ZodType<Raw> {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, compile(schema));
  return compiledSchemas.get(schema) as z.ZodType<Raw>;
}

/** Splits a batch into valid items and rejections. `refine` completes an item, or says what is wrong with it. */
export function readBatch<Raw, Item extends object>(
  items: readonly unknown[],
  schema: z.ZodType<Raw>,
  refine: (raw: Raw, index: number) => Item | string,
): { valid: Item[]; rejected: Rejection[] } {
  const valid: Item[] = [];
  const rejected: Rejection[] = [];
  const checker = items.length >= WORTH_COMPILING ? compiled(schema) : schema;
  for (const [index, item] of items.entries()) {
    const checked = check(checker, item, 'The item');
    const outcome = checked.problems ? describeProblems(checked.problems) : refine(checked.value, index);
    if (typeof outcome === 'string') rejected.push({ index, message: outcome });
    else valid.push(outcome);
  }
  return { valid, rejected };
}

export function batchResult(total: number, rejected: Rejection[], unmatched: { index: number }[] = []): BatchResult {
  return {
    accepted: total - unmatched.length - rejected.length,
    unmatched: unmatched.length,
    rejected: rejected.toSorted((a, b) => a.index - b.index),
    unmatched_indexes: unmatched.map((item) => item.index),
  };
}
