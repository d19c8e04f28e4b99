// Every write to a mutable table goes through here, which is what stamps it and keeps deletes soft.
import pg from 'pg';
import sql, { empty, join, raw, type Sql } from 'sql-template-tag';
import { ApiError, notFound } from '../errors.ts';
import type { Db } from './session.ts';

export interface Table {
  name: string;
  /** As in "Department not found". */
  noun: string;
  /** What a caller is told when a write breaks one of these unique constraints. */
  conflicts?: Record<string, string>;
}

/** Columns and their values. An undefined value leaves its column alone; a value may be an SQL expression. */
export type Columns = Record<string, unknown>;

function defined(columns: Columns): [Sql, unknown][] {
  return Object.entries(columns)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [raw(pg.escapeIdentifier(name)), value]);
}

function assignments(db: Db, changes: Columns): Sql {
  const columns = { ...changes, updated_at: sql`now()`, updated_by_id: actorId(db) };
  return join(defined(columns).map(([name, value]) => sql`${name} = ${value}`));
}

async function explainConflict<Result>(table: Table, write: Promise<Result>): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    const message = error instanceof pg.DatabaseError && table.conflicts?.[error.constraint ?? ''];
    throw message ? new ApiError('conflict', message) : error;
  }
}

/** The actor's id, for a bulk INSERT's created_by_id and updated_by_id. */
export function actorId(db: Db): Sql {
  return sql`${db.scope.actor?.id ?? null}::uuid`;
}

export async function insertRecord(db: Db, table: Table, columns: Columns): Promise<string> {
  const entries = defined({ ...columns, created_by_id: actorId(db), updated_by_id: actorId(db) });
  const insert = db.one<{ id: string }>(sql`
    INSERT INTO ${raw(table.name)} (${join(entries.map(([name]) => name))})
    VALUES (${join(entries.map(([, value]) => value))}) RETURNING id`);
  return (await explainConflict(table, insert)).id;
}

/** Changes the live rows that meet a condition, and gives their ids. */
export async function updateRecords(db: Db, table: Table, where: Sql, changes: Columns): Promise<string[]> {
  const update = db.rows<{ id: string }>(sql`
    UPDATE ${raw(table.name)} SET ${assignments(db, changes)}
    WHERE NOT is_deleted AND (${where}) RETURNING id`);
  return (await explainConflict(table, update)).map((row) => row.id);
}

export async function updateRecord(db: Db, table: Table, id: string, changes: Columns): Promise<void> {
  if ((await updateRecords(db, table, sql`id = ${id}`, changes)).length === 0) throw notFound(table.noun, id);
}

export function deleteRecords(db: Db, table: Table, where: Sql): Promise<string[]> {
  return updateRecords(db, table, where, { is_deleted: true, deleted_at: sql`now()`, deleted_by_id: actorId(db) });
}

export async function deleteRecord(db: Db, table: Table, id: string): Promise<void> {
  if ((await deleteRecords(db, table, sql`id = ${id}`)).length === 0) throw notFound(table.noun, id);
}

/** Changes a row whether or not it is deleted, and leaves it live. */
export async function restoreRecord(db: Db, table: Table, id: string, changes: Columns): Promise<void> {
  const live = { ...changes, is_deleted: false, deleted_at: null, deleted_by_id: null };
  await db.rows(sql`UPDATE ${raw(table.name)} SET ${assignments(db, live)} WHERE id = ${id}`);
}

/** Those of the ids that name a live row in the caller's scope. Locks are taken in id order, so they cannot cross. */
export async function liveIds(
  db: Db,
  table: Table,
  ids: readonly string[],
  { lock = false } = {},
): Promise<Set<string>> {
  const rows = await db.rows<{ id: string }>(sql`
    SELECT id FROM ${raw(table.name)} WHERE id = ANY (${ids}::uuid[]) AND NOT is_deleted
    ${lock ? sql`ORDER BY id FOR NO KEY UPDATE` : empty}`);
  return new Set(rows.map((row) => row.id));
}

/** A 404 unless every id names a live row in the caller's scope. */
export async function requireRecords(db: Db, table: Table, ids: readonly string[]): Promise<void> {
  const live = await liveIds(db, table, ids);
  const missing = ids.find((id) => !live.has(id));
  if (missing) throw notFound(table.noun, missing);
}

/** One row of a resource's SELECT, which must have an `id` column and leave out deleted rows. */
export async function getRecord<Row>(db: Db, table: Table, select: Sql, id: string): Promise<Row> {
  const row = await db.first<Row>(sql`SELECT * FROM (${select}) found WHERE id = ${id}`);
  if (!row) throw notFound(table.noun, id);
  return row;
}
