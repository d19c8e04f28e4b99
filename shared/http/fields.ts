// The schemas that inputs are made of. Messages continue a sentence that starts with the field's name.
import * as z from 'zod';

export const MAX_FILTER_IDS = 100;
export const MAX_BULK_IDS = 1_000;

/** Postgres refuses NUL, and a lone surrogate would be stored as another character. */
export function isStorable(value: string): boolean {
  return value.isWellFormed() && !value.includes('\0');
}

export function text(maxLength: number): z.ZodString {
  return z.string().trim().min(1).max(maxLength).refine(isStorable, 'must not contain NUL or a lone surrogate');
}

export const name = text(200);
export const description = text(2_000);
export const email = z
  .string()
  .trim()
  .max(254)
  .check(z.email({ pattern: z.regexes.html5Email }));
export const webUrl = text(2_000).refine(
  (value) => /^https?:\/\/\S+$/i.test(value) && URL.canParse(value),
  'must be an http or https URL',
);

/** Any 8-4-4-4-12 hex string, in either case. */
export const id = z.guid('must be an id of 8-4-4-4-12 hex digits').toLowerCase();

export function ids(min: number, max: number): z.ZodArray<typeof id> {
  return z
    .array(id)
    .min(min)
    .max(max)
    .overwrite((list) => [...new Set(list)]);
}

export const day = z.iso
  .date({ error: 'must be a real date, written YYYY-MM-DD', abort: true })
  .refine((value) => value >= '1900' && value < '3000', 'must be in the years 1900 to 2999');

export const instant = z.iso
  .datetime({ offset: true, error: 'must be an ISO 8601 time with a zone, such as 2026-02-24T21:23:53Z', abort: true })
  .max(40)
  .overwrite((value) => (Number.isNaN(Date.parse(value)) ? value : new Date(value).toISOString()))
  .refine((value) => value >= '1900' && value < '3000', { error: 'must be in the years 1900 to 2999', abort: true });

export const futureInstant = instant.refine((value) => Date.parse(value) > Date.now(), 'must be in the future');

// Query values arrive as text.

export const flag = z.preprocess(
  (value) => (value === 'true' || value === 'false' ? value === 'true' : value),
  z.boolean('must be true or false'),
);

export function integerParameter(min: number, max: number): z.ZodType<number> {
  const parse = (value: unknown): unknown =>
    typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(parse, z.int().min(min).max(max));
}

/** A repeated parameter reaches Lambda comma-joined, so one split serves both spellings. */
export function splitList(value: unknown): unknown {
  return typeof value === 'string' ? value.split(',').map((item) => item.trim()) : value;
}

export function idFilter(meaning: string): z.ZodOptional<z.ZodType<string[]>> {
  return z
    .preprocess(splitList, ids(1, MAX_FILTER_IDS))
    .optional()
    .meta({ description: meaning, param: { explode: false } });
}

export function search(what: string): z.ZodOptional<z.ZodString> {
  return z
    .string()
    .max(200)
    .refine(isStorable, 'must not contain NUL or a lone surrogate')
    .optional()
    .meta({ description: `Text that ${what} must contain, in any case.` });
}
