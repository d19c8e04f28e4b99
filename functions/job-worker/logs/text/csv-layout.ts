// Which format a CSV file is of, what divides its cells, and where its columns are.
import type { CsvFormat, Places } from '../format.ts';
import { cellsOf } from './csv-cells.ts';

const DELIMITERS = [',', ';', '\t', '|'];

export interface Layout {
  format: CsvFormat;
  delimiter: string;
  /** How many lines, such as a title, come before the header or the first row. */
  preamble: number;
}

const simplify = (heading: string): string =>
  heading
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');

/** Undefined unless the row is a header of the format. */
export function headerPlaces(row: string[], { columns, required }: CsvFormat): Places | undefined {
  const headings = row.map(simplify);
  const places: Places = {};
  for (const [column, spellings] of Object.entries(columns))
    places[column] = spellings.map((spelling) => headings.indexOf(simplify(spelling))).find((place) => place >= 0);
  return required.every((column) => places[column] !== undefined) ? places : undefined;
}

export function findLayout(lines: string[], formats: CsvFormat[]): Layout | undefined {
  for (const [at, line] of lines.entries()) {
    for (const delimiter of DELIMITERS.filter((each) => line.includes(each))) {
      const row = cellsOf(line, delimiter) ?? [];
      const headed = formats.find((format) => headerPlaces(row, format));
      if (headed) return { format: headed, delimiter, preamble: at };
      const format = formats.find((each) => each.placesIn?.(row));
      // Rows start with their time, so an earlier line that does is a damaged row, and no title.
      const firstRow = lines.slice(0, at).findIndex((each) => /^"?\d/.test(each));
      if (format) return { format, delimiter, preamble: firstRow < 0 ? at : firstRow };
    }
  }
  return undefined;
}
