import { raw, type Sql } from 'sql-template-tag';
import * as z from 'zod';

export const timestamp = z.iso.datetime();

export const timestamps = { created_at: timestamp, updated_at: timestamp };

/** The stamps of a resource that has includes. The pipeline hides the two ids unless they were asked for. */
export function stampColumns(alias: string): Sql {
  return raw(
    ['created_at', 'updated_at', 'created_by_id', 'updated_by_id'].map((name) => `${alias}.${name}`).join(', '),
  );
}
