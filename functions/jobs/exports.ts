import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import type { Db } from '../../shared/db/session.ts';
import { setting } from '../../shared/environment.ts';
import { ApiError } from '../../shared/errors.ts';
import { fileKey, RETENTION_DAYS } from '../../shared/exports/files.ts';
import { ExportRequest } from '../../shared/exports/request.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { accepted, ok, redirect } from '../../shared/http/responses.ts';
import { presignDownload } from '../../shared/storage/presign-download.ts';
import { ExportJob, findExport, MAX_UNFINISHED_JOBS, startExport } from './export-service.ts';

const LINK_MINUTES = 5;

export const createExport = endpoint({
  name: 'createExport',
  method: 'POST',
  path: '/v2/clients/{client_id}/analytics/exports',
  allow: allow.readers,
  summary: 'Start an export job',
  description:
    'Writes a CSV file of any size, over up to 366 days. `utilization` takes the filters and sorts of the list. ' +
    '`usage_reports` takes only the dates, `department_ids`, `category_ids`, `vendor_ids`, `is_approved` and ' +
    `\`is_favorite\`. A client may have ${MAX_UNFINISHED_JOBS} unfinished jobs; one more is a 409.`,
  body: ExportRequest,
  response: accepted(ExportJob),
  async handle({ db, caller, client, body }) {
    const { job } = await findExport(db, await startExport(db, caller.partnerId, client.id, body));
    return job;
  },
});

export const getExport = endpoint({
  name: 'getExport',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/exports/{export_id}',
  allow: allow.readers,
  summary: 'Get an export job',
  description: 'Ask until `status` is `done` or `failed`. A job that is being retried goes back to `pending`.',
  response: ok(ExportJob),
  handle: async ({ db, params }) => (await findExport(db, params.export_id)).job,
});

async function linkToFile(db: Db, clientId: string, exportId: string): Promise<string> {
  const { job, attempts } = await findExport(db, exportId);
  const details = { export_id: job.id, status: job.status };
  if (Date.parse(job.expires_at) <= Date.now())
    throw new ApiError('not_found', 'The export has expired. Export again', details);
  if (job.status !== 'done')
    throw new ApiError('conflict', job.failure_reason ?? `The export is still ${job.status}`, details);
  return presignDownload(setting('EXPORTS_BUCKET'), fileKey(clientId, job.id, attempts), LINK_MINUTES * 60);
}

export const downloadExport = endpoint({
  name: 'downloadExport',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/exports/{export_id}/download',
  allow: allow.readers,
  summary: "Download an export job's file",
  description:
    `Redirects to a link that works for ${LINK_MINUTES} minutes, without a token. It is a 409 unless the job is ` +
    `done, and a 404 from ${RETENTION_DAYS} days after the job was started.`,
  response: { ...redirect, failures: [409] },
  handle: ({ db, client, params }) => linkToFile(db, client.id, params.export_id),
});

export const getExportLink = endpoint({
  name: 'getExportLink',
  method: 'GET',
  path: '/v2/clients/{client_id}/analytics/exports/{export_id}/link',
  allow: allow.readers,
  summary: "Get a link to an export job's file",
  description: 'The address that the download redirects to, for a web page, whose script cannot read a redirect.',
  response: { ...ok(z.object({ url: z.url() })), failures: [409] },
  handle: async ({ db, client, params }) => ({ url: await linkToFile(db, client.id, params.export_id) }),
});
