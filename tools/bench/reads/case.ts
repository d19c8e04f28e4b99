// A read case asks one question of the product and of a peer, and brings both answers to one shape.
import sql, { type Sql } from 'sql-template-tag';
import type { DateRange } from '../../../shared/calendar.ts';
import type { SeededClient } from '../data/client.ts';
import { HISTORY } from '../data/shape.ts';
import type { Target } from './targets.ts';

export type Fields = Record<string, unknown>;
/** Rows by their id or date. Only the fields that the peer gives are compared. */
export type Answer = Map<string, Fields>;
export type Peer = (statement: Sql) => Promise<Fields[]>;

export interface Question {
  /** Under the client's /analytics. */
  path: string;
  query: Record<string, string>;
  /** Names a row of the response's `data`. Without it, the body is the one row, named WHOLE. */
  keyOf?(row: Fields): string;
  ask(peer: Peer): Promise<Answer>;
}

export interface ReadCase {
  name: string;
  title: string;
  target: Target;
  onSmallClient?: boolean;
  withDuckDb?: boolean;
  question(client: SeededClient): Question;
}

export const WHOLE = 'body';

export type Ranges = [current: DateRange, comparison: DateRange];

export const YEAR: Ranges = [
  { start: '2024-09-16', end: HISTORY.end },
  { start: '2023-09-17', end: '2024-09-15' },
];
export const MONTH: Ranges = [
  { start: '2025-08-17', end: HISTORY.end },
  { start: '2025-07-18', end: '2025-08-16' },
];

export function rangeQuery({ start, end }: DateRange): Record<string, string> {
  return { start_date: start, end_date: end };
}

export function periodQuery([current, { start, end }]: Ranges): Record<string, string> {
  return { ...rangeQuery(current), compare_start_date: start, compare_end_date: end };
}

export function during({ start, end }: DateRange): Sql {
  return sql`activity_date BETWEEN ${start}::date AND ${end}::date`;
}

export function idIn(field: string): (row: Fields) => string {
  return (row) => (row[field] as { id: string }).id;
}

export type Counts<Name extends string> = Map<string, Record<Name, number>>;

/** Runs a SELECT of a `key` and whole numbers, which drivers give as text. */
export async function countsBy<Name extends string>(peer: Peer, select: Sql): Promise<Counts<Name>> {
  const numbers = (row: Fields): Record<string, number> =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, Number(value)]));
  return new Map((await peer(select)).map(({ key, ...row }) => [String(key), numbers(row)]));
}

/** One after the other, as the product does. */
export async function countBoth<Name extends string>(
  peer: Peer,
  [current, comparison]: Ranges,
  select: (range: DateRange) => Sql,
): Promise<[Counts<Name>, Counts<Name>]> {
  return [await countsBy(peer, select(current)), await countsBy(peer, select(comparison))];
}
