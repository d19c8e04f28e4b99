// Keyset paging for rows that are computed rather than selected. Cursors behave as they do in SQL.
import { decodeCursor, encodeCursor, invalidCursor, type ListRequest, type Position } from './cursor.ts';
import { type Order, type Page, type PageQuery, type SortQuery, withOrder } from './paging.ts';

export interface RowSort<Row> {
  key(row: Row): string | number;
  order: Order;
}

export function nameSort<Row>(name: (row: Row) => string): RowSort<Row> {
  return { key: (row) => name(row).toLowerCase(), order: 'asc' };
}

export function valueSort<Row>(key: (row: Row) => string | number): RowSort<Row> {
  return { key, order: 'desc' };
}

type NumberSorts<Name extends string> = Record<Name, RowSort<Record<Name, number | null>>>;

/** A sort for each of a row's own counts. An unknown one sorts below 0. */
export function numberSorts<const Name extends string>(names: readonly Name[]): NumberSorts<Name> {
  const sorts = names.map((name) => [name, valueSort((row: Record<Name, number | null>) => row[name] ?? -1)]);
  return Object.fromEntries(sorts);
}

export interface RowList<Row, Name extends string> {
  id(row: Row): string;
  sorts: Record<Name, RowSort<Row>>;
}

function compare<Value>(a: Value, b: Value): number {
  return a < b ? -1 : Number(a > b);
}

function comparing(order: Order): (a: Position, b: Position) => number {
  const sign = order === 'asc' ? 1 : -1;
  return (a, b) => sign * (compare(a.key, b.key) || compare(a.id, b.id));
}

function positioned<Row, Name extends string>(
  query: SortQuery<Name>,
  { id, sorts }: RowList<Row, Name>,
  rows: readonly Row[],
): (Position & { row: Row })[] {
  const { key, order } = sorts[query.sort_by];
  return rows.map((row) => ({ row, key: key(row), id: id(row) })).sort(comparing(query.sort_order ?? order));
}

export function sortRows<Row, Name extends string>(
  query: SortQuery<NoInfer<Name>>,
  list: RowList<NoInfer<Row>, Name>,
  rows: readonly Row[],
): Row[] {
  return positioned(query, list, rows).map((entry) => entry.row);
}

export function pageRows<Row, Name extends string>(
  request: ListRequest<PageQuery<NoInfer<Name>>>,
  list: RowList<NoInfer<Row>, Name>,
  rows: readonly Row[],
): Page<Row> {
  const ordered = withOrder(request, list.sorts[request.query.sort_by].order);
  const { page_size, sort_order } = ordered.query;
  const after = decodeCursor(ordered);
  const all = positioned(ordered.query, list, rows);
  if (after && all[0] && typeof after.key !== typeof all[0].key) throw invalidCursor();

  const inOrder = comparing(sort_order);
  const rest = after ? all.filter((entry) => inOrder(entry, after) > 0) : all;
  const last = rest.length > page_size ? rest[page_size - 1] : undefined;
  return {
    data: rest.slice(0, page_size).map((entry) => entry.row),
    total_count: rows.length,
    next_cursor: last ? encodeCursor(ordered, last) : null,
  };
}
