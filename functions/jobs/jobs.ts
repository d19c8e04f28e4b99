import sql from 'sql-template-tag';
import { allow } from '../../shared/auth/caller.ts';
import { andIf } from '../../shared/db/fragments.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { text } from '../../shared/http/fields.ts';
import { byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { currentStatus, findJob, Job, JobStatus, selectJobs } from '../../shared/jobs/job.ts';

const sorts = { created_at: byTime('created_at') };

export const listJobs = endpoint({
  name: 'listJobs',
  method: 'GET',
  path: '/v2/clients/{client_id}/jobs',
  allow: allow.readers,
  summary: 'List jobs',
  description:
    "The client's exports, log imports, syncs, removals, erasures and merges, newest first. Those that ended within their request are here too.",
  query: {
    kind: text(100).optional().describe('Only jobs of this kind.'),
    status: JobStatus.optional().describe('Only jobs with this status.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(Job)),
  handle(request) {
    const { client, query } = request;
    const select = sql`
      ${selectJobs} AND client_id = ${client.id} ${andIf(query.kind, (kind) => sql`kind = ${kind}`)}
      ${andIf(query.status, (status) => sql`${currentStatus} = ${status}`)}`;
    return selectPage<Job>(request, sorts, select);
  },
});

export const getJob = endpoint({
  name: 'getJob',
  method: 'GET',
  path: '/v2/clients/{client_id}/jobs/{job_id}',
  allow: allow.readers,
  summary: 'Get a job',
  description:
    'Ask until `status` is `done` or `failed`. The job that purges a client is deleted with it, so there a 404 means done.',
  findsDeletedClient: true,
  response: ok(Job),
  handle: ({ db, params }) => findJob(db, params.job_id),
});
