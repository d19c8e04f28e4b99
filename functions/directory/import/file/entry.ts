// One row as a person, or the reason why it is not one.
import * as z from 'zod';
import {
  aliasesOf,
  asKeys,
  isAddress,
  isBareLogin,
  isOneWord,
  listedAddresses,
  MAX_ALIASES,
  ownAliases,
} from '../../../../shared/directory/addresses.ts';
import type { Entry } from '../../../../shared/directory/entry.ts';
import { turnedRound } from '../../../../shared/directory/names.ts';
import { name } from '../../../../shared/http/fields.ts';
import { check, describeProblems } from '../../../../shared/http/validation.ts';
import { userKey } from '../../../../shared/usage/people.ts';
import type { Mapping } from './columns.ts';
import type { Layout } from './layout.ts';
import type { Row } from './rows.ts';
import { readStates } from './states.ts';

const Cells = z.object({ key: userKey, name: name.optional(), department: name.optional() });

/** An entry that has yet to be compared with the other rows. */
export interface Draft {
  entry: Entry;
  /** What the key becomes if it turns out to be shared. */
  spareKeys: string[];
  canBeShared: boolean;
  /** Whether the column that gives other rows their key is empty in this one. */
  fellBack: boolean;
  warnings: string[];
}

export type PlacedRow = Row & { layout: Layout };

/** Spreadsheets and scripts write these in place of an empty cell. */
const NO_VALUE = /^(-|n\/a|#n\/a|null|\\N)$/i;

/** What most of a file's rows look like, against which a row with shifted cells stands out. */
export interface Habits {
  width: number;
  /** The key columns that have a value in some row, and those that have an address. */
  filled: Set<number>;
  addressed: Set<number>;
  isSurnameFirst: boolean;
}

const valueAt = ({ cells }: Row, place = -1): string | undefined => cells?.[place]?.replace(NO_VALUE, '') || undefined;

export function habitsOf(rows: PlacedRow[]): Habits {
  const byWidth = [...Map.groupBy(rows, ({ cells }) => cells?.length ?? 0)];
  const [width = 0] = byWidth.sort(([a, some], [b, others]) => others.length - some.length || a - b)[0] ?? [];
  const placesWith = (test: (value: string) => boolean): Set<number> =>
    new Set(
      rows.flatMap((row) => row.layout.keys.map(({ place }) => place).filter((at) => test(valueAt(row, at) ?? ''))),
    );
  const names = rows.flatMap((row) => valueAt(row, row.layout.places.name)?.slice(0, 200) ?? []);
  const turned = names.filter(turnedRound).length;
  return {
    width,
    filled: placesWith(Boolean),
    addressed: placesWith(isAddress),
    isSurnameFirst: turned > 1 && turned > names.length / 2,
  };
}

function nameOf(row: PlacedRow, habits: Habits): string | undefined {
  const { places, extras, isSurnameFirst, isOwn } = row.layout;
  const partPlaces = [places.first_name, extras.name_infix[0], places.last_name, extras.second_last_name[0]];
  const parts = partPlaces.flatMap((place) => valueAt(row, place) ?? []).join(' ');
  const whole = valueAt(row, places.name);
  if (!whole) return parts || undefined;
  const turned = whole.length > 200 || isOwn ? undefined : turnedRound(whole);
  return turned && (isSurnameFirst || habits.isSurnameFirst || turned === parts) ? turned : whole;
}

function otherKeysOf(row: PlacedRow): { spareKeys: string[]; listed: string[] } {
  const { keys, extras, isOwn, header } = row.layout;
  const spares = keys.flatMap(({ place, holdsAddresses }) => {
    const value = valueAt(row, place) ?? '';
    if (value.includes('@')) return listedAddresses(value);
    // A short row may have lost a cell, and have a password where its login should be.
    return isBareLogin(value) && (holdsAddresses || Number(row.cells?.length) < header.length) ? [] : value;
  });
  const listed = extras.aliases.flatMap((place) => (isOwn ? ownAliases : listedAddresses)(valueAt(row, place) ?? ''));
  return { spareKeys: asKeys(spares), listed: asKeys(listed.slice(0, 2 * MAX_ALIASES)) };
}

export function draftOf(row: PlacedRow, habits: Habits, mapping: Mapping): Draft | string {
  const { cells, layout } = row;
  if (!cells) return 'The row has a quote that is never closed, or is longer than 64 KB';
  // Even an empty surplus cell can mean that the others have moved, and a password with them.
  if (cells.slice(layout.width).some(Boolean) || cells.length > Math.max(layout.width, habits.width)) {
    return `The row has more than the header's ${layout.width} cells. Quote any that holds the delimiter`;
  }
  const columns = layout.keys.filter(({ place }) => habits.filled.has(place));
  const column = columns.find(({ place }) => valueAt(row, place));
  const key = valueAt(row, column?.place)?.replace(/^(smtp|mailto):/i, '');
  if (!column || !key) return 'key is empty';
  const given = { key, name: nameOf(row, habits), department: valueAt(row, layout.places.department) };
  if (/[\p{Cc}\ufffd]/u.test(Object.values(given).join()))
    return 'The row has a damaged character, or a control character such as NUL';
  const checked = check(Cells, given, 'The row');
  if (checked.problems) return describeProblems(checked.problems);
  if (!isOneWord(key)) return 'key must be one address or login, with no space or comma';
  const wantsAddress = column.holdsAddresses && (habits.addressed.has(column.place) || cells.some(isAddress));
  if (wantsAddress && !isAddress(key) && !key.includes('\\')) return 'key is not an email address';

  const warnings: string[] = [];
  const states = readStates(
    (place) => valueAt(row, place),
    layout,
    (message) => warnings.push(message),
  );
  const { spareKeys, listed } = otherKeysOf(row);
  const aliases = mapping.aliases_column === '0' ? [] : aliasesOf(checked.value.key, [...spareKeys, ...listed]);
  if (aliases.length > MAX_ALIASES) warnings.push(`Only the first ${MAX_ALIASES} of the row's aliases are read`);
  return {
    entry: { ...checked.value, ...states, row: row.number, aliases: aliases.slice(0, MAX_ALIASES) },
    spareKeys: spareKeys.filter((spare) => spare !== checked.value.key),
    canBeShared: column.canBeShared,
    fellBack: column !== columns[0],
    warnings,
  };
}
