// What a module in formats/ provides. known-formats.ts lists them.
import type { Finding } from '../evidence/findings.ts';

export interface LogOptions {
  fileName: string;
  /** The year of the first line, for a format that has none. */
  year?: number;
  /** For times that have no offset and are not UTC by definition. */
  timezone: string;
}

/** Reads the rows of one file. One that waits for later verdicts answers late, and gives the rest at the end. */
export interface Reader<Row> {
  read(row: Row): Finding | undefined;
  end?(): Finding[];
}

interface Named {
  name: string;
  title: string;
}

export interface LineFormat extends Named {
  recognises(line: string): boolean;
  open(options: LogOptions): Reader<string>;
}

export interface JsonFormat extends Named {
  recognises(record: Record<string, unknown>): boolean;
  open(options: LogOptions): Reader<unknown>;
}

/** A row's trimmed cell. Undefined if the file has no such column. */
export type Cells<Column extends string = string> = (column: Column) => string | undefined;

export type Places<Column extends string = string> = Partial<Record<Column, number>>;

export interface CsvFormat<Column extends string = string> extends Named {
  /** Each column's headings. Case, accents, spaces and punctuation do not matter. */
  columns: Record<Column, string[]>;
  /** A header with these is of this format, and a row that ends before one of them is damaged. */
  required: NoInfer<Column>[];
  /** For a file with no header: where the columns are, if the row is of this format. */
  placesIn?(row: string[]): Places<NoInfer<Column>> | undefined;
  open(options: LogOptions): Reader<Cells<NoInfer<Column>>>;
}

/** Checks a format's use of its own column names. */
export const csvFormat = <Column extends string>(format: CsvFormat<Column>): CsvFormat => format;

export interface OpenedLog {
  format: Named;
  batches: AsyncIterable<Finding[]>;
}
