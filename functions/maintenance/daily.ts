import type pg from 'pg';
import { setOperatorToken } from './prepare-database.ts';
import { operatorToken } from './secrets.ts';

const PARTITIONED = ['app_usage_reports', 'heartbeats'];

/** Nothing depends on this having run: it only spares requests some work. */
export async function daily(owner: pg.Client): Promise<object> {
  for (const table of PARTITIONED) {
    await owner.query(`SELECT ensure_partitions($1, ARRAY[current_date, (current_date + interval '1 month')::date])`, [
      table,
    ]);
  }
  // Ingest clears a client's expired receipts too, but a client may have stopped sending.
  const { rowCount } = await owner.query('DELETE FROM unmatched_receipts WHERE expires_at < now()');
  await setOperatorToken(owner, await operatorToken());
  // Autovacuum never analyses a partitioned table itself.
  await owner.query(`ANALYZE ${PARTITIONED.join(', ')}`);
  return { expired_receipts: rowCount };
}
