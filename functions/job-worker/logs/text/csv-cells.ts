// Splits lines into cells, so that a stray quote in one line cannot swallow the next.
import { CsvError, type Options, parse } from 'csv-parse/sync';

function tryParse(text: string, options: Options): string[][] | undefined {
  try {
    return parse(text, { record_delimiter: '\n', relax_column_count: true, ...options });
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** A machine writes most lines with no quotes, or with just a pair round each cell. Those need no parser. */
function plainCells(line: string, delimiter: string): string[] | undefined {
  if (!line.includes('"')) return line.split(delimiter);
  const cells: string[] = [];
  for (let start = 0; line[start] === '"'; ) {
    const end = line.indexOf('"', start + 1);
    if (end < 0) return undefined;
    cells.push(line.slice(start + 1, end));
    if (end === line.length - 1) return cells;
    if (line[end + 1] !== delimiter) return undefined;
    start = end + 2;
  }
  return undefined;
}

/** The cells of one well-formed record, which may span lines. */
export function strictCells(record: string, delimiter: string): string[] | undefined {
  const rows = tryParse(record, { delimiter, trim: true });
  return rows?.length === 1 ? rows[0] : undefined;
}

export function cellsOf(line: string, delimiter: string): string[] | undefined {
  return (
    plainCells(line, delimiter) ??
    strictCells(line, delimiter) ??
    tryParse(line, { delimiter, relax_quotes: true })?.[0]
  );
}

/** As `cellsOf` for each line, but starts the parser only once where it can. */
export function cellsOfEach(lines: string[], delimiter: string): (string[] | undefined)[] {
  const plain = lines.map((line) => plainCells(line, delimiter));
  const others = lines.filter((_, at) => !plain[at]);
  if (others.length === 0) return plain;
  const together = tryParse(others.join('\n'), { delimiter, trim: true });
  const parsed = together?.length === others.length ? together : others.map((line) => cellsOf(line, delimiter));
  let next = 0;
  return plain.map((cells) => cells ?? parsed[next++]);
}
