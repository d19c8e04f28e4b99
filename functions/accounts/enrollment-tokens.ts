import sql from 'sql-template-tag';
import * as z from 'zod';
import { isoTime } from '../../shared/db/fragments.ts';
import { timestamp } from '../../shared/resources/stamps.ts';

export const EnrollmentToken = z
  .object({
    id: z.guid(),
    value: z.string(),
    description: z.string().nullable(),
    max_uses: z.int().nullable(),
    remaining_uses: z.int().nullable().describe('Null when there is no limit.'),
    expires_at: timestamp.nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'EnrollmentToken' });

/** An EnrollmentToken's columns, from enrollment_tokens as `t`. */
export const enrollmentTokenColumns = sql`
  t.id, t.value, t.description, t.max_uses, t.max_uses - t.use_count AS remaining_uses,
  ${isoTime('t.expires_at')} AS expires_at, ${isoTime('t.created_at')} AS created_at`;
