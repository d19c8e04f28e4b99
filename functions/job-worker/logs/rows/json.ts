// Reads records of any shape without a schema, which would cost more than the rest of the row.

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const recordOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});

/** Some collectors flatten a list of one into its object. */
export const recordsOf = (value: unknown): Record<string, unknown>[] => [value].flat().filter(isRecord);

export function textOf(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  return typeof value === 'number' ? String(value) : '';
}
