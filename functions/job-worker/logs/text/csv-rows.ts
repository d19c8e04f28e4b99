// From a CSV file's lines to rows whose cells are found by name.
import type { Cells, Places } from '../format.ts';
import { cellsOfEach, strictCells } from './csv-cells.ts';
import { headerPlaces, type Layout } from './csv-layout.ts';

/** A quoted cell, such as a street address, may span this many lines. */
const MAX_RECORD_LINES = 20;

function byName(row: string[], places: Places): Cells {
  return (column) => {
    const place = places[column];
    return place === undefined ? undefined : (row[place]?.trim() ?? '');
  };
}

/** Gives undefined for a damaged row, and nothing for a header or a row of empty cells. */
export async function* csvRows(
  batches: AsyncIterable<string[]>,
  { format, delimiter, preamble }: Layout,
): AsyncGenerator<(Cells | undefined)[]> {
  let header: { places: Places; width: number; leastWidth: number } | undefined;
  const firstHeadings = new Set(format.columns[format.required[0] ?? '']?.map((heading) => heading.toLowerCase()));
  let isFirst = true;

  /** Joined files have a header each, and their columns can differ. */
  function takeHeader(row: string[]): boolean {
    const timeOrKey = row[header?.places[format.required[0] ?? ''] ?? 0] ?? '';
    const mayBeHeader =
      isFirst || (!/[\d@]/.test(timeOrKey) && row.some((cell) => firstHeadings.has(cell.toLowerCase())));
    isFirst = false;
    const places = mayBeHeader && headerPlaces(row, format);
    if (!places) return false;
    const leastWidth = Math.max(...format.required.map((column) => places[column] ?? 0)) + 1;
    header = { places, width: row.length, leastWidth };
    return true;
  }

  function named(row: string[]): Cells | undefined {
    const places = header ? row.length >= header.leastWidth && header.places : format.placesIn?.(row);
    return places ? byName(row, places) : undefined;
  }

  /** A line with an open quote goes on in the next ones only if together they make a whole row. */
  function spanning(lines: string[], start: number): { row: string[]; last: number } | undefined {
    for (let last = start + 1; header && last < Math.min(lines.length, start + MAX_RECORD_LINES); last++) {
      if ((lines[last] ?? '').split('"').length % 2 === 1) continue;
      const row = strictCells(lines.slice(start, last + 1).join('\n'), delimiter);
      if (row?.length === header.width) return { row, last };
    }
    return undefined;
  }

  let waiting: string[] = [];
  function read(lines: string[], isEnd: boolean): (Cells | undefined)[] {
    const parsed = cellsOfEach(lines, delimiter);
    const rows: (Cells | undefined)[] = [];
    let at = 0;
    for (; at < lines.length; at++) {
      let row = parsed[at];
      if (!row) {
        if (!isEnd && at + MAX_RECORD_LINES > lines.length) break;
        const span = spanning(lines, at);
        row = span?.row;
        at = span?.last ?? at;
      }
      if (!row) rows.push(undefined);
      else if (row.some((cell) => cell.trim()) && !takeHeader(row)) rows.push(named(row));
    }
    waiting = lines.slice(at);
    return rows;
  }

  let toSkip = preamble;
  for await (const lines of batches) {
    yield read(waiting.concat(lines.slice(toSkip)), false);
    toSkip = Math.max(0, toSkip - lines.length);
  }
  yield read(waiting, true);
}
