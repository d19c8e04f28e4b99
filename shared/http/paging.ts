import pg from 'pg';
import sql, { empty, raw, type Sql } from 'sql-template-tag';
import * as z from 'zod';
import type { Db } from '../db/session.ts';
import { decodeCursor, encodeCursor, invalidCursor, type ListRequest, type Position } from './cursor.ts';
import { integerParameter } from './fields.ts';

export type Order = 'asc' | 'desc';

export interface SortQuery<Name extends string = string> {
  sort_by: Name;
  sort_order?: Order;
}

export interface PageQuery<Name extends string = string> extends SortQuery<Name> {
  page_size: number;
  cursor?: string;
}

export interface Page<Row> {
  data: Row[];
  total_count: number;
  next_cursor: string | null;
}

/** The query fields of a sorted list. The first sort is the default. */
export function sortFields<Name extends string>(sorts: Record<Name, unknown>) {
  const names = Object.keys(sorts) as [Name, ...Name[]];
  return {
    sort_by: z
      .enum(names)
      .default(names[0] as never)
      .describe('What to sort by.') as z.ZodType<Name>,
    sort_order: z.enum(['asc', 'desc']).optional().describe('Names default to `asc`, metrics and times to `desc`.'),
  };
}

export function pageFields<Name extends string>(sorts: Record<Name, unknown>) {
  return {
    ...sortFields(sorts),
    page_size: integerParameter(1, 200).default(50).describe('Rows per page; 50 by default.'),
    cursor: z.string().max(4_000).optional().describe('The `next_cursor` of the page before.'),
  };
}

export function pageOf<Row extends z.ZodType>(row: Row) {
  return z.object({ data: z.array(row), total_count: z.int(), next_cursor: z.string().nullable() });
}

/** The request with its sort order spelled out, so that a cursor does not care whether the caller did. */
export function withOrder<Query extends SortQuery>(
  request: ListRequest<Query>,
  order: Order,
): ListRequest<Query & { sort_order: Order }> {
  return { params: request.params, query: { ...request.query, sort_order: request.query.sort_order ?? order } };
}

/** A sort over the columns of a list's SELECT. Its key is never null. */
export interface SqlSort {
  key: string;
  type: string;
  order: Order;
}

export const byName = (column: string): SqlSort => ({ key: `lower(${column})`, type: 'text', order: 'asc' });
export const byNumber = (column: string): SqlSort => ({ key: column, type: 'bigint', order: 'desc' });
export const byTime = (column: string): SqlSort => ({ key: column, type: 'timestamptz', order: 'desc' });
export const byDay = (column: string): SqlSort => ({ key: column, type: 'date', order: 'desc' });
/** Rows without a time count as the oldest. */
export const byOptionalTime = (column: string): SqlSort => byTime(`coalesce((${column})::timestamptz, '-infinity')`);

/** One page of a SELECT that has an `id` column, in two queries however long the page is. */
export async function selectPage<Row extends { id: string }, Name extends string = string>(
  request: ListRequest<PageQuery<NoInfer<Name>>> & { db: Db },
  sorts: Record<Name, SqlSort>,
  select: Sql,
): Promise<Page<Row>> {
  const sort = sorts[request.query.sort_by];
  const list = withOrder(request, sort.order);
  const { page_size, sort_order } = list.query;
  const [key, order] = [raw(sort.key), raw(sort_order)];
  const beyond = ({ key: last, id }: Position): Sql =>
    sql`WHERE (${key}, id) ${raw(sort_order === 'asc' ? '>' : '<')} (${last}::${raw(sort.type)}, ${id}::uuid)`;

  const after = decodeCursor(list);
  // The key travels as Postgres's own text, which keeps the microseconds that a Date would drop.
  const rows = await request.db
    .rows<Row & { sort_key?: string }>(sql`
      SELECT *, (${key})::text AS sort_key FROM (${select}) listed ${after ? beyond(after) : empty}
      ORDER BY ${key} ${order}, id ${order} LIMIT ${page_size + 1}`)
    .catch((error: unknown) => {
      throw after && error instanceof pg.DatabaseError && error.code?.startsWith('22') ? invalidCursor() : error;
    });
  const { count } = await request.db.one<{ count: number }>(sql`SELECT count(*) FROM (${select}) listed`);

  const data = rows.slice(0, page_size);
  const last = rows.length > page_size ? data.at(-1) : undefined;
  const next_cursor = last?.sort_key === undefined ? null : encodeCursor(list, { key: last.sort_key, id: last.id });
  for (const row of data) delete row.sort_key;
  return { data, total_count: count, next_cursor };
}
