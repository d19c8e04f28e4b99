// A directory file as people and rejected rows. The API and the CLI both read files with this.

import { isAddress } from '../../../../shared/directory/addresses.ts';
import type { Entry } from '../../../../shared/directory/entry.ts';
import { unreadable } from '../../../../shared/directory/unreadable.ts';
import { ApiError } from '../../../../shared/errors.ts';
import { columnsOf, type Mapping, ROLES, type Role } from './columns.ts';
import { type Draft, draftOf, habitsOf, type PlacedRow } from './entry.ts';
import { isPreamble, type Layout, MAX_COLUMNS } from './layout.ts';
import { type Row, readRows } from './rows.ts';
import { dropSharedAddresses } from './shared-addresses.ts';
import { statePlaces } from './states.ts';
import { type ReadOptions, readTable } from './table.ts';

export type { Entry, ReadOptions };

export interface RejectedRow {
  row: number;
  message: string;
}

export interface Directory {
  entries: Entry[];
  rejected: RejectedRow[];
  /** About rows that were read, but not in full. */
  warnings: RejectedRow[];
  encoding: string;
  /** The header, or the number, of the columns that each value was taken from. */
  columns: Record<Role | 'aliases' | 'is_enabled' | 'is_guest', string | null>;
}

const lowered = (cells: string[]): string[] => cells.filter(Boolean).map((cell) => cell.toLowerCase());

/** A header that returns mid-file, as when exports are joined, gives the order of the rows below it. */
function layoutFrom({ cells = [] }: Row, layout: Layout, mapping: Mapping): Layout | undefined {
  const given = lowered(cells);
  if (!given.includes(layout.header[layout.places.key ?? -1]?.toLowerCase() ?? '')) return undefined;
  if (`${cells}` === `${layout.header}`) return layout;
  // One cell is not enough, since a person's role can be "User".
  const known = lowered(layout.header);
  const repeated = new Set(given).intersection(new Set(known));
  if (repeated.size < Math.min(known.length, 2) || cells.length > MAX_COLUMNS || cells.some(isAddress))
    return undefined;
  return { ...layout, header: cells, width: cells.length, ...columnsOf(cells, mapping) };
}

export function noUsableRow(rejected: RejectedRow[]): ApiError {
  const [first] = rejected;
  const reason = first ? `Row ${first.row}: ${first.message}` : 'It has a header and nothing below it';
  return unreadable(`has no usable row. ${reason}`, { rejected: rejected.slice(0, 100) });
}

function rowsBelow(first: Layout, lines: string[], mapping: Mapping, maxRows: number): PlacedRow[] {
  const advice = 'Split it, or use `sightline import users`, which does';
  const tooLong = new ApiError('payload_too_large', `The file has more than ${maxRows} rows. ${advice}`, {
    max_rows: maxRows,
  });
  // Blank rows cost time too, so only so many are free.
  if (lines.length > 4 * maxRows) throw tooLong;
  const rows: PlacedRow[] = [];
  let layout = first;
  readRows(lines, first.firstRow, first.delimiter, (row) => {
    const repeated = layoutFrom(row, layout, mapping);
    if (repeated) layout = repeated;
    else if (!isPreamble(row.cells?.[0] ?? '') && rows.push({ ...row, layout }) > maxRows) throw tooLong;
  });
  return rows;
}

function columnsUsed(layout: Layout, filled: Set<number>, mapping: Mapping): Directory['columns'] {
  const [key, ...spares] = layout.keys.map(({ place }) => place).filter((place) => filled.has(place));
  const places = {
    ...Object.fromEntries(ROLES.map((role) => [role, [layout.places[role]]])),
    key: [key],
    aliases: mapping.aliases_column === '0' ? [] : [...spares, ...layout.extras.aliases],
    ...statePlaces(layout),
  };
  const label = (place?: number): string[] => (place === undefined ? [] : [layout.header[place] || `${place + 1}`]);
  const labels = Object.entries(places).map(([role, some]) => [role, some.flatMap(label).join(', ') || null]);
  return Object.fromEntries(labels);
}

export async function readDirectory(bytes: Buffer, options: ReadOptions, maxRows: number): Promise<Directory> {
  const { lines, layout, encoding, warning } = await readTable(bytes, options);
  const rows = rowsBelow(layout, lines, options, maxRows);

  const habits = habitsOf(rows);
  const drafts: Draft[] = [];
  const rejected: RejectedRow[] = [];
  for (const row of rows) {
    const draft = draftOf(row, habits, options);
    if (typeof draft === 'string') rejected.push({ row: row.number, message: draft });
    else drafts.push(draft);
  }
  const keyless = dropSharedAddresses(drafts);
  for (const { entry } of keyless)
    rejected.push({ row: entry.row, message: "key is also in another person's row, and this row has no other" });
  rejected.sort((a, b) => a.row - b.row);
  const kept = drafts.filter((draft) => !keyless.has(draft));
  if (kept.length === 0) throw noUsableRow(rejected);

  const warnings = kept.flatMap(({ entry, warnings }) => warnings.map((message) => ({ row: entry.row, message })));
  if (warning) warnings.unshift({ row: 1, message: warning });
  const columns = columnsUsed(layout, habits.filled, options);
  return { entries: kept.map(({ entry }) => entry), rejected, warnings, encoding, columns };
}
