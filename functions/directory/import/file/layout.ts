// Finds the header, and with it the delimiter: the line and delimiter under which most columns are recognised.

import { isAddress } from '../../../../shared/directory/addresses.ts';
import { unreadable } from '../../../../shared/directory/unreadable.ts';
import {
  type Columns,
  claimsOf,
  columnsOf,
  EXTRA_ROLES,
  type MappedRole,
  type Mapping,
  mappedPlaces,
  ROLES,
  type Role,
} from './columns.ts';
import { safeLabels } from './labels.ts';
import { readLine } from './rows.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SEARCHED = 30;
export const MAX_COLUMNS = 500;

export interface Layout extends Columns {
  delimiter: string;
  /** The first line of people, from 1. */
  firstRow: number;
  width: number;
  /** Empty when the file has none. */
  header: string[];
}

interface Candidate {
  line: number;
  delimiter: string;
  cells: string[];
  claims: Record<Role, number[]>;
}

const isPerson = ({ cells }: Candidate): boolean => cells.some((cell) => isAddress(cell) || /^\w+\\\S/.test(cell));

/** A line that a tool writes above the header. */
export const isPreamble = (text: string): boolean => /^"?(sep=|#type |version:)/i.test(text);

function candidatesOf(lines: string[], mapping: Mapping): Candidate[] {
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const filled = lines.entries().filter(([, text]) => /[^\s,;|"]/.test(text) && !isPreamble(text));
  return [...filled.take(LINES_SEARCHED)].flatMap(([at, text]) =>
    // A spreadsheet can keep the sep= line and still save with its own delimiter.
    [...new Set([declared ?? ',', ...DELIMITERS])].map((delimiter) => {
      const cells = readLine(text, delimiter)?.slice(0, MAX_COLUMNS) ?? [];
      return { line: at + 1, delimiter, cells, claims: claimsOf(cells, mapping) };
    }),
  );
}

function best(candidates: Candidate[], score: (candidate: Candidate) => number): Candidate | undefined {
  return candidates.toSorted((a, b) => score(b) - score(a))[0];
}

/** Lists the likeliest header. A row of people is never listed, nor a cell that may be a password. */
function missingColumn(role: MappedRole, mapping: Mapping, candidates: Candidate[], likeliest?: Candidate): Error {
  const option = `${role}_column`;
  if (!likeliest || isPerson(likeliest)) {
    return unreadable(`has no header row. Add one, or give ${option} as a column's number`, {
      field: option,
      headers: [],
    });
  }
  const below = candidates.filter(({ line, delimiter }) => line > likeliest.line && delimiter === likeliest.delimiter);
  const headers = safeLabels(
    likeliest.cells,
    below.map(({ cells }) => cells),
  );
  const problem = mapping[`${role}_column`]
    ? `has no column that ${option} names`
    : `has no column that is known to identify people, such as Email or Login. Name it with ${option}`;
  return unreadable(`${problem}. Row ${likeliest.line} has: ${headers.join(', ')}`, { field: option, headers });
}

function chooseHeader(candidates: Candidate[], mapping: Mapping): Candidate {
  const keyed = candidates.filter(({ claims }) => claims.key.length > 0);
  const start = keyed[0]?.line ?? 0;
  // A header below the first person is a repeated one, however much better it looks.
  const end = candidates.find((each) => each.line >= start && isPerson(each))?.line ?? Number.POSITIVE_INFINITY;
  const isEarly = ({ line }: Candidate): boolean => line <= end;
  const recognised = ({ claims }: Candidate): number => ROLES.filter((role) => claims[role].length > 0).length;

  // Ties go to the earlier line. A title fills one cell only, which tells it apart when columns are given by number.
  const likeliest = best(
    keyed.filter(isEarly),
    (each) => 2 * Math.min(recognised(each), 2) + Number(each.cells.filter(Boolean).length > 1),
  );
  if (!likeliest)
    throw missingColumn(
      'key',
      mapping,
      candidates,
      best(candidates.filter(isEarly), ({ cells }) => cells.length),
    );
  const readings = keyed.filter(({ line }) => line === likeliest.line);
  return best(readings, (each) => MAX_COLUMNS * recognised(each) + each.cells.length) as Candidate;
}

export function findLayout(lines: string[], mapping: Mapping): Layout {
  const candidates = candidatesOf(lines, mapping);
  const chosen = chooseHeader(candidates, mapping);
  const { line, delimiter, cells, claims } = chosen;
  for (const role of EXTRA_ROLES) {
    const wanted = mapping[`${role}_column`] ?? '0';
    if (wanted !== '0' && mappedPlaces(cells, wanted).length === 0)
      throw missingColumn(role, mapping, candidates, chosen);
  }
  for (const role of ROLES) {
    const places = claims[role].map((place) => place + 1);
    if (places.length === 0 && mapping[`${role}_column`]) throw missingColumn(role, mapping, candidates, chosen);
    if (places.length < 2) continue;
    const field = `${role}_column`;
    const problem = `is ambiguous: columns ${places.join(' and ')} could each be the ${role.replace('_', ' ')}`;
    throw unreadable(`${problem}. Give ${field} as a number`, { field, columns: places });
  }
  const isHeader = !isPerson(chosen);
  return {
    delimiter,
    firstRow: isHeader ? line + 1 : line,
    width: isHeader ? cells.length : MAX_COLUMNS,
    header: isHeader ? cells : [],
    ...columnsOf(isHeader ? cells : cells.map(() => ''), mapping),
  };
}
