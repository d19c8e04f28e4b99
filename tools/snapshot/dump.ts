// A database as JSON: its migrations, routines and rows. npm's Postgres comes without pg_dump.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { migrate } from '../../shared/db/migrate.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';

export interface Dump {
  migrations: string[];
  /** As SQL, since a later migration meets them as they were. 0.1.0 had none. */
  routines?: string[];
  /** Each table's rows as Postgres wrote them in JSON, and left as text, since a JavaScript number would round a bigint. */
  tables: Record<string, string>;
}

const ROUTINES = join(PROJECT_ROOT, 'shared/db/routines');
const PARTITION_KEYS: Record<string, string> = { app_usage_reports: 'activity_date', heartbeats: 'generated_at' };

const TABLES = `
  SELECT c.oid::regclass::text AS name, string_agg(quote_ident(attname), ', ') AS columns
  FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
  WHERE relnamespace::regnamespace::text IN ('public', 'setup') AND relkind IN ('r', 'p') AND NOT relispartition
    AND relname <> 'schema_migrations'
  GROUP BY 1 ORDER BY 1`;

export async function dumpDatabase(owner: pg.Client): Promise<Dump> {
  await owner.query("BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL timezone = 'UTC'");
  const migrations = await owner.query('SELECT name FROM schema_migrations ORDER BY id');
  const tables: Dump['tables'] = {};
  for (const { name } of (await owner.query(TABLES)).rows) {
    const { rows } = await owner.query(`SELECT coalesce(json_agg(t), '[]')::text AS json FROM ${name} t`);
    tables[name] = rows[0].json;
  }
  await owner.query('COMMIT');
  const routines = readdirSync(ROUTINES)
    .sort()
    .map((file) => readFileSync(join(ROUTINES, file), 'utf8'));
  return { migrations: migrations.rows.map((row) => row.name), routines, tables };
}

/** Fills an empty database, as a superuser. It is left at the dump's own migrations, as its release would leave it. */
export async function restoreDatabase(owner: pg.Client, dump: Dump, migrationsDirectory: string): Promise<void> {
  await migrate(owner, migrationsDirectory, dump.migrations.length);
  for (const routine of dump.routines ?? []) await owner.query(routine);
  // With foreign keys and triggers off, the order of the tables does not matter.
  await owner.query("BEGIN; SET LOCAL session_replication_role = replica; SET LOCAL timezone = 'UTC'");
  for (const { name, columns } of (await owner.query(TABLES)).rows) {
    // The dump of 0.1.0 lacks the `setup` schema.
    if (name.startsWith('setup.') && !dump.tables[name]) continue;
    const rows = `json_populate_recordset(NULL::${name}, $1)`;
    const values = [dump.tables[name]];
    const key = PARTITION_KEYS[name];
    if (key) await owner.query(`SELECT ensure_partitions('${name}', ARRAY(SELECT ${key}::date FROM ${rows}))`, values);
    await owner.query(`DELETE FROM ${name}`);
    await owner.query(`INSERT INTO ${name} (${columns}) SELECT ${columns} FROM ${rows}`, values);
  }
  await owner.query('COMMIT');
}
