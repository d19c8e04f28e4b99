// A directory file as people and rejected rows. The API and the CLI both read files with this.
import * as z from 'zod';
import { ApiError } from '../../../shared/errors.ts';
import { name } from '../../../shared/http/fields.ts';
import { check, describeProblems } from '../../../shared/http/validation.ts';
import { userKey } from '../../../shared/usage/people.ts';
import { claimsOf, type Mapping, ROLES, type Role } from './columns.ts';
import { decode } from './decode.ts';
import { findLayout, isAddress, type Layout } from './layout.ts';
import { type Row, readRows } from './rows.ts';
import { unreadable } from './unreadable.ts';

const Cells = z.object({ key: userKey, name: name.optional(), department: name.optional() });

export type Entry = z.infer<typeof Cells> & { row: number };

export interface RejectedRow {
  row: number;
  message: string;
}

export interface Directory {
  entries: Entry[];
  rejected: RejectedRow[];
  encoding: string;
  /** The header, or the number, of the column that each value was taken from. */
  columns: Record<Role, string | null>;
}

export type ReadOptions = Mapping & { encoding?: string };

/** Spreadsheets and scripts write these in place of an empty cell. */
const NO_VALUE = /^(-|n\/a|#n\/a|null|\\N)$/i;

function entryOf({ number, cells }: Row, { places, width }: Layout): Entry | string {
  if (!cells) return 'The row has a quote that is never closed, or is longer than 64 KB';
  if (cells.slice(width).some(Boolean))
    return `The row has more than the header's ${width} cells. Quote any that holds the delimiter`;
  const cell = (role: Role): string | undefined => cells[places[role] ?? -1]?.replace(NO_VALUE, '') || undefined;
  const parts = [cell('first_name'), cell('last_name')].filter(Boolean).join(' ');
  const given = { key: cell('key'), name: cell('name') ?? (parts || undefined), department: cell('department') };
  if (!given.key) return 'key is empty';
  if (/[\p{Cc}\ufffd]/u.test(Object.values(given).join()))
    return 'The row has a damaged character, or a control character such as NUL';
  const checked = check(Cells, given, 'The row');
  if (checked.problems) return describeProblems(checked.problems);
  // This also keeps a footer such as "12 users" from becoming a person.
  const isOneWord = /[\p{L}\d]/u.test(given.key) && (!/[ ,;]/.test(given.key) || given.key.includes('\\'));
  if (!isOneWord) return 'key must be one address or login, with no space or comma';
  return { ...checked.value, row: number };
}

/** A header that returns mid-file, as when exports are joined, gives the order of the rows below it. */
function layoutFrom({ cells }: Row, layout: Layout, mapping: Mapping): Layout | undefined {
  const keyHeader = layout.header[layout.places.key ?? -1]?.toLowerCase();
  if (!cells?.some((cell) => cell.toLowerCase() === keyHeader) || cells.some(isAddress)) return undefined;
  const claims = claimsOf(cells, mapping);
  const places = Object.fromEntries(ROLES.map((role) => [role, claims[role][0]]));
  return { ...layout, header: cells, width: cells.length, places };
}

const isPreamble = ({ cells = [] }: Row): boolean => /^(#type |sep=|version:)/i.test(cells[0] ?? '');

export function noUsableRow(rejected: RejectedRow[]): ApiError {
  const [first] = rejected;
  const reason = first ? `Row ${first.row}: ${first.message}` : 'It has a header and nothing below it';
  return unreadable(`has no usable row. ${reason}`, { rejected: rejected.slice(0, 100) });
}

export function readDirectory(bytes: Buffer, options: ReadOptions, maxRows: number): Directory {
  const { text, encoding } = decode(bytes, options.encoding);
  const lines = text.split('\n');
  const first = findLayout(lines, options);
  const entries: Entry[] = [];
  const rejected: RejectedRow[] = [];

  let layout = first;
  readRows(lines, first.firstRow, first.delimiter, (row) => {
    if (isPreamble(row)) return;
    const repeated = layoutFrom(row, layout, options);
    if (repeated) {
      layout = repeated;
      return;
    }
    if (entries.length + rejected.length === maxRows) {
      const advice = 'Split it, or use `sightline import users`, which does';
      throw new ApiError('payload_too_large', `The file has more than ${maxRows} rows. ${advice}`, {
        max_rows: maxRows,
      });
    }
    const entry = entryOf(row, layout);
    if (typeof entry === 'string') rejected.push({ row: row.number, message: entry });
    else entries.push(entry);
  });

  // Under an email header, a lone word among addresses is a slip or a shifted cell.
  const wantsAddresses =
    /mail/i.test(first.header[first.places.key ?? -1] ?? '') && entries.some(({ key }) => isAddress(key));
  const { kept = [], stray = [] } = Object.groupBy(entries, ({ key }) =>
    wantsAddresses && !isAddress(key) && !key.includes('\\') ? 'stray' : 'kept',
  );
  for (const { row } of stray) rejected.push({ row, message: 'key is not an email address' });
  rejected.sort((a, b) => a.row - b.row);
  if (kept.length === 0) throw noUsableRow(rejected);

  const label = (place: number | undefined): string | null =>
    place === undefined ? null : first.header[place] || `${place + 1}`;
  const columns = Object.fromEntries(ROLES.map((role) => [role, label(first.places[role])])) as Directory['columns'];
  return { entries: kept, rejected, encoding, columns };
}
