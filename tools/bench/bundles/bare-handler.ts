// The least that a function with a database can be: what each bundle's import time is measured against.
import pg from 'pg';

const pool = new pg.Pool({ max: 1 });

export async function handler(): Promise<unknown> {
  return (await pool.query('SELECT 1')).rows;
}
