// Which cells of a supposed header may be shown in an error. If the file has no header, one may be a password.

import { isAddress } from '../../../../shared/directory/addresses.ts';
import { claimsOf } from './columns.ts';

const LABEL_WORDS = new Set(
  (
    'account address age alias category city code column company contact cost center centre country created date ' +
    'department description device display division email employee first full group id identifier job key last ' +
    'licence license location login mail manager member mobile name notes number office org owner person phone ' +
    'primary recovery region role site staff status team title type unit user value who work'
  ).split(' '),
);

const isPlain = (cell: string): boolean => /^[\p{L}\p{M} _.,'’/:()[\]*#-]{1,80}( \d)?$/u.test(cell);

function isLabel(cell: string): boolean {
  const words = cell.toLowerCase().split(/[ _]/);
  return words.every((word) => LABEL_WORDS.has(word));
}

/** The cells, with its column's number in place of any that is not certainly a label. */
export function safeLabels(cells: string[], below: string[][]): string[] {
  const known = new Set(Object.values(claimsOf(cells, {})).flat());
  const isHeader = known.size > 0 && cells.filter((cell, place) => known.has(place) || isLabel(cell)).length > 1;
  const headsAddresses = (place: number): boolean =>
    below.length > 0 && below.every((row) => isAddress(row[place] ?? ''));
  return cells.map((cell, place) =>
    isPlain(cell) && (isHeader || known.has(place) || isLabel(cell) || headsAddresses(place)) ? cell : `${place + 1}`,
  );
}
