// CSV that a spreadsheet opens correctly and cannot be made to run.
import { type Options, stringify } from 'csv-stringify/sync';

export type Cell = string | number | boolean | null;

/** Each column's name, and how a row fills it. */
export type CsvColumns<Row> = Record<string, (row: Row) => Cell>;

/** Columns that are a row's own fields. */
export function plainColumns<const Name extends string>(names: readonly Name[]): CsvColumns<Record<Name, Cell>> {
  return Object.fromEntries(names.map((name) => [name, (row: Record<Name, Cell>) => row[name]]));
}

export const LINE_END = '\r\n';

/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\ufeff';

// Some spreadsheets trim a cell first, and some take the full-width signs too.
const FORMULA_START = /^[\t\r\n]|^[\s\p{Cc}]*[=+\-@\uff1d\uff0b\uff0d\uff20]/u;

const OPTIONS: Options = {
  record_delimiter: LINE_END,
  // Semicolons and tabs separate cells in some locales and import dialogs.
  quoted_match: /[;\t\r\n]/,
  // Only text is guarded, so that a negative number stays a number.
  cast: { string: (text) => (FORMULA_START.test(text) ? `'${text}` : text), boolean: String },
};

/** Part of a line, for cells that many lines repeat. */
export function csvCells(cells: Cell[]): string {
  return stringify([cells], { ...OPTIONS, eof: false });
}

export function csvHeader(names: string[]): string {
  return BYTE_ORDER_MARK + csvCells(names) + LINE_END;
}

export function csvText<Row>(columns: CsvColumns<Row>, rows: readonly Row[]): string {
  const readers = Object.values(columns);
  const lines = rows.map((row) => readers.map((read) => read(row)));
  return csvHeader(Object.keys(columns)) + stringify(lines, OPTIONS);
}
