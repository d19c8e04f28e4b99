import { type CsvColumns, csvText } from '../csv.ts';
import { ApiError } from '../errors.ts';

export const MAX_CSV_ROWS = 10_000;
export const MAX_CSV_BYTES = 4 * 1024 * 1024;

/** CSV that fits in one response. More is a 413, whose message ends with `advice`. */
export function boundedCsv<Row>(columns: CsvColumns<Row>, rows: readonly Row[], advice: string): string {
  const tooLarge = (excess: string): ApiError =>
    new ApiError('payload_too_large', `The export ${excess}. ${advice}`, {
      row_count: rows.length,
      max_rows: MAX_CSV_ROWS,
      max_bytes: MAX_CSV_BYTES,
    });
  if (rows.length > MAX_CSV_ROWS) throw tooLarge(`has ${rows.length} rows; the most is ${MAX_CSV_ROWS}`);
  const text = csvText(columns, rows);
  if (Buffer.byteLength(text) > MAX_CSV_BYTES) throw tooLarge('is larger than 4 MB');
  return text;
}

export function csvFilename(
  subject: string,
  { start_date, end_date }: { start_date: string; end_date: string },
): string {
  return `${subject}_${start_date}_${end_date}.csv`;
}
