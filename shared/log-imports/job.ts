// What a log import is asked, and what it answers.
import * as z from 'zod';
import { Tally } from '../evidence.ts';
import { Job } from '../jobs/job.ts';

export interface UploadedFile {
  upload_id: string;
  name: string;
  size_bytes: number;
}

export interface LogImportRequest {
  files: UploadedFile[];
  /** Lower-case device names and addresses, each with its person's key. */
  map: [device: string, userKey: string][];
  year?: number;
  timezone: string;
  dry_run: boolean;
}

const LogFile = z
  .object({
    name: z.string(),
    format: z.string().nullable().describe('The name of its format. Null if it was not recognised.'),
    format_title: z.string().nullable(),
    rows: z.int().describe('The rows that were read. Those before an error count.'),
    error: z.string().nullable().describe('Why it could not be read, or not to its end.'),
  })
  .meta({ id: 'LogFile' });
export type LogFile = z.infer<typeof LogFile>;

const LogImportResult = z
  .object({
    source_id: z
      .guid()
      .nullable()
      .describe('The usage source whose deletion undoes the import. Null for a dry run, and for files without rows.'),
    dry_run: z.boolean(),
    files: z.array(LogFile),
    tally: Tally,
  })
  .meta({ id: 'LogImportResult' });
export type LogImportResult = z.infer<typeof LogImportResult>;

export const LogImport = z
  .object({ ...Job.shape, result: LogImportResult.nullable().describe('Null unless the job is done.') })
  .meta({ id: 'LogImport' });
export type LogImport = z.infer<typeof LogImport>;
