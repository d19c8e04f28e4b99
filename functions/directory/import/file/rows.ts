// CSV rows, read so that a stray quote spoils its own line and no other.

import { CsvError, type Options, parse } from 'csv-parse/sync';
import { isAddress } from '../../../../shared/directory/addresses.ts';
import { unreadable } from '../../../../shared/directory/unreadable.ts';

const MAX_ROW_BYTES = 65_536;
const MAX_STRAY_QUOTES = 5_000;

export interface Row {
  /** The line of the file on which it starts, from 1. */
  number: number;
  /** Undefined when its quotes cannot be made sense of. */
  cells: string[] | undefined;
}

function tidy(cell: string): string {
  return cell
    .replace(/[\u200b\u200e\u200f\u2060]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize();
}

function attempt(input: Buffer | string, options: Options): string[][] | undefined {
  try {
    return parse(input, {
      record_delimiter: '\n',
      relax_column_count: true,
      max_record_size: MAX_ROW_BYTES,
      ...options,
    });
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** One line by itself, in which a quote may be part of a name, as in Robert "Bob" Ray. */
export function readLine(line: string, delimiter: string): string[] | undefined {
  const rows = attempt(line, { delimiter, trim: true }) ?? attempt(line, { delimiter, relax_quotes: true });
  return rows && (rows[0] ?? []).map(tidy);
}

/** Two stray quotes make valid CSV, in which the rows between them are one cell. */
function swallowsPeople(cell: string, delimiter: string): boolean {
  const [, ...later] = cell.split('\n');
  return later.some((line) => line.includes(delimiter) && line.split(delimiter).map(tidy).some(isAddress));
}

/** Visits the rows from line `first` on, leaving out blank ones. */
export function readRows(lines: string[], first: number, delimiter: string, visit: (row: Row) => void): void {
  let rest = Buffer.from(lines.slice(first - 1).join('\n'));
  let number = first;
  const take = (cells: string[] | undefined, lineCount: number): void => {
    if (!cells || cells.some(Boolean)) visit({ number, cells });
    for (const line of lines.slice(number - 1, number - 1 + lineCount))
      rest = rest.subarray(Buffer.byteLength(line) + 1);
    number += lineCount;
  };
  const on_record = (cells: string[]): null => {
    if (cells.some((cell) => swallowsPeople(cell, delimiter))) throw new CsvError('CSV_QUOTE_NOT_CLOSED', '');
    take(cells.map(tidy), cells.join('').split('\n').length);
    return null;
  };
  for (let strays = 0; !attempt(rest, { delimiter, trim: true, on_record }); strays++) {
    if (strays === MAX_STRAY_QUOTES) throw unreadable(`has stray quotes in more than ${MAX_STRAY_QUOTES} rows`);
    take(readLine(lines[number - 1] ?? '', delimiter), 1);
  }
}
