import { hash } from 'node:crypto';
import { type ApiError, invalidParameter } from '../errors.ts';
import { id as idSchema, isStorable } from './fields.ts';

/** The last row of a page: its sort key and its id. */
export interface Position {
  key: string | number;
  id: string;
}

// These change how much of a list is shown, but not its rows or their order.
const PRESENTATION = new Set(['cursor', 'page_size', 'include', 'granularity']);

export interface ListRequest<Query> {
  params: Record<string, string>;
  query: Query;
}

/** Ties a cursor to its list, sort and filters. It is no secret: a position grants nothing. */
function checksum({ params, query }: ListRequest<object>, { key, id }: Position): string {
  const selection = Object.entries({ ...params, ...query })
    .filter(([name, value]) => !PRESENTATION.has(name) && value !== undefined)
    .map(([name, value]) => [name, Array.isArray(value) ? value.toSorted() : value])
    .sort();
  return hash('sha256', JSON.stringify([selection, key, id]), 'base64url').slice(0, 12);
}

export function invalidCursor(): ApiError {
  return invalidParameter('cursor', 'is malformed, or comes from a list with another sort or other filters');
}

export function encodeCursor(request: ListRequest<object>, position: Position): string {
  return Buffer.from(JSON.stringify([position.key, position.id, checksum(request, position)])).toString('base64url');
}

export function decodeCursor(request: ListRequest<{ cursor?: string }>): Position | undefined {
  const { cursor } = request.query;
  if (cursor === undefined) return undefined;
  try {
    const [key, id] = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    const position = { key, id: idSchema.parse(id) };
    const usable = Number.isFinite(key) || (typeof key === 'string' && isStorable(key));
    if (usable && encodeCursor(request, position) === cursor) return position;
  } catch {
    // Whatever is wrong with it, the caller's remedy is the same.
  }
  throw invalidCursor();
}
