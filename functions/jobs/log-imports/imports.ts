import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../../shared/auth/caller.ts';
import { getRecord } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { ApiError, notFound } from '../../../shared/errors.ts';
import { lockJobs } from '../../../shared/exports/files.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { id, text } from '../../../shared/http/fields.ts';
import { accepted, ok } from '../../../shared/http/responses.ts';
import { timezone } from '../../../shared/http/timezone.ts';
import { currentStatus, selectJobs } from '../../../shared/jobs/job.ts';
import { startTask } from '../../../shared/jobs/tasks.ts';
import { LogImport, type LogImportRequest } from '../../../shared/log-imports/job.ts';
import { MAX_FILES } from '../../../shared/log-imports/uploads.ts';
import { MAX_MAP_CHARACTERS, MAX_MAP_ROWS, readDeviceMap } from './device-map.ts';
import { storedUploads } from './uploads.ts';

const MAX_UNFINISHED_IMPORTS = 10;

const logImportOptions = {
  map: z
    .string()
    .max(MAX_MAP_CHARACTERS)
    .optional()
    .describe(`The text of a CSV of at most ${MAX_MAP_ROWS} rows: a device's name or address, and its person's key.`),
  year: z.int().min(2015).max(2999).optional().describe('For a log whose times have no year.'),
  timezone: timezone.optional().describe("For a log whose times have no zone. By default, the client's."),
  dry_run: z.boolean().default(false).describe('Gives the result, and stores nothing.'),
};

const uploads = z
  .array(z.strictObject({ upload_id: id, name: text(255).describe("The file's name.") }))
  .min(1)
  .max(MAX_FILES)
  .refine((all) => new Set(all.map((each) => each.upload_id)).size === all.length, 'must not name an upload twice');

function findLogImport(db: Db, jobId: string): Promise<LogImport> {
  return getRecord(db, { ...tables.jobs, noun: 'Log import' }, sql`${selectJobs} AND kind = 'import_log'`, jobId);
}

async function requireRoom(db: Db, clientId: string): Promise<void> {
  await lockJobs(db, clientId);
  const { count } = await db.one<{ count: number }>(sql`
    SELECT count(*) FROM jobs
    WHERE client_id = ${clientId} AND kind = 'import_log' AND ${currentStatus} IN ('pending', 'running')`);
  if (count < MAX_UNFINISHED_IMPORTS) return;
  throw new ApiError('conflict', `The client has ${count} unfinished imports, which is the most. Wait for one to end`);
}

export const createLogImport = endpoint({
  name: 'createLogImport',
  method: 'POST',
  path: '/v2/clients/{client_id}/log-imports',
  allow: allow.writers,
  summary: 'Import uploaded logs',
  description:
    'Starts a job that reads sign-in logs, network logs and Microsoft 365 reports, each recognised by its content. ' +
    'They become one usage source. A file that cannot be read costs no other, and the job fails only if none can. ' +
    'The uploads are deleted when the job ends, also after a dry run. An upload that is not stored is a 404. ' +
    `A client may have ${MAX_UNFINISHED_IMPORTS} unfinished imports; one more is a 409.`,
  body: z.strictObject({ uploads, ...logImportOptions }),
  response: accepted(LogImport),
  async handle({ db, client, body, audit }) {
    const { year, timezone = client.timezone, dry_run } = body;
    const map = body.map === undefined ? [] : [...readDeviceMap(body.map)];
    const sizes = await storedUploads(client.id);
    const files = body.uploads.map((upload) => {
      const size_bytes = sizes.get(upload.upload_id);
      if (size_bytes === undefined) throw notFound('Upload', upload.upload_id);
      return { ...upload, size_bytes };
    });

    await requireRoom(db, client.id);
    const request: LogImportRequest = { files, map, year, timezone, dry_run };
    const job = await startTask(db, client.id, 'import_log', request);
    if (dry_run) await audit({ id: job.id, dry_run }, 'previewLogImport');
    return { ...job, result: null };
  },
});

export const getLogImport = endpoint({
  name: 'getLogImport',
  method: 'GET',
  path: '/v2/clients/{client_id}/log-imports/{log_import_id}',
  allow: allow.readers,
  summary: 'Get a log import',
  description: 'The job, with its result typed. Ask until `status` is `done` or `failed`.',
  response: ok(LogImport),
  handle: ({ db, params }) => findLogImport(db, params.log_import_id),
});
