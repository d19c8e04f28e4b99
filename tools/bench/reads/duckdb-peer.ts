// DuckDB holds the same rows in memory. They are kept as Parquet between runs, which loads in seconds.
import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, type DuckDBValue, quotedString } from '@duckdb/node-api';
import type pg from 'pg';
import sql, { raw } from 'sql-template-tag';
import type { SeededClient } from '../data/client.ts';
import { HISTORY } from '../data/shape.ts';
import { monthsOf } from '../data/usage.ts';
import type { Bench } from '../section.ts';
import { step } from '../timing.ts';
import type { Peer } from './case.ts';
import { plainReports, REPORT_COLUMNS } from './sql-peer.ts';

const TYPES = "['DATE', 'UUID', 'UUID', 'BIGINT', 'BIGINT']";

async function writeParquet(owner: pg.Pool, duck: DuckDBConnection, client: SeededClient, file: string): Promise<void> {
  const [csv, draft] = [`${file}.csv`, `${file}.new`];
  writeFileSync(csv, `${REPORT_COLUMNS.join()}\n`);
  for (const { start, end } of monthsOf(HISTORY)) {
    const { rows } = await owner.query(sql`
      SELECT string_agg(concat_ws(',', ${raw(REPORT_COLUMNS.join())}) || chr(10), '') AS lines FROM ${plainReports(client)}
      WHERE activity_date BETWEEN ${start} AND ${end} GROUP BY activity_date ORDER BY activity_date`);
    for (const { lines } of rows) appendFileSync(csv, lines);
  }
  await duck.run(`
    COPY (FROM read_csv(${quotedString(csv)}, header = true, types = ${TYPES})) TO ${quotedString(draft)} (FORMAT parquet)`);
  renameSync(draft, file);
  rmSync(csv);
}

/** The SQL peer's copy must exist by now. */
export async function openDuckDbPeer(bench: Bench, client: SeededClient, resources: DisposableStack): Promise<Peer> {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  resources.defer(() => instance.closeSync());
  const duck = await instance.connect();
  resources.defer(() => duck.closeSync());

  const file = join(bench.folder, `reports-${client.users}.parquet`);
  await step(`Loading ${client.users} users into DuckDB`, async () => {
    if (!existsSync(file)) await writeParquet(bench.owner, duck, client, file);
    await duck.run(
      `CREATE SCHEMA bench; CREATE TABLE ${plainReports(client).text} AS FROM read_parquet(${quotedString(file)})`,
    );
  });
  return async ({ text, values }) => (await duck.runAndReadAll(text, values as DuckDBValue[])).getRowObjectsJson();
}
