import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { search } from '../../shared/http/fields.ts';
import { byDay, byName, byNumber, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';

const SignalKind = z.enum(['host', 'process']);

const UnmatchedSignal = z
  .object({
    id: z.guid(),
    kind: SignalKind,
    name: z.string().describe('The host, or the process name, as the matcher spells it.'),
    active_time_ms: z.int(),
    session_count: z.int(),
    report_count: z.int().describe('Different reports; a retry is not another.'),
    first_seen_date: z.iso.date(),
    last_seen_date: z.iso.date(),
  })
  .meta({ id: 'UnmatchedSignal' });

const sorts = {
  active_time_ms: byNumber('active_time_ms'),
  report_count: byNumber('report_count'),
  last_seen_date: byDay('last_seen_date'),
  name: byName('name'),
};

export const listUnmatchedSignals = endpoint({
  name: 'listUnmatchedSignals',
  method: 'GET',
  path: '/v2/clients/{client_id}/unmatched-signals',
  allow: allow.readers,
  summary: 'List unmatched signals',
  description: 'Hosts and processes that no catalog app claims, with no user and no URL path.',
  query: {
    q: search('the name'),
    kind: SignalKind.optional().describe('Only hosts, or only processes.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(UnmatchedSignal)),
  handle(request) {
    const { client, query } = request;
    const select = sql`
      SELECT id, kind, name, active_ms AS active_time_ms, session_count, report_count, first_seen_date, last_seen_date
      FROM unmatched_signals WHERE client_id = ${client.id} AND NOT is_deleted
        ${andContains(query.q, 'name')} ${andIf(query.kind, (kind) => sql`kind = ${kind}`)}`;
    return selectPage<z.infer<typeof UnmatchedSignal>>(request, sorts, select);
  },
});
