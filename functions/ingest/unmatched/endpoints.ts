import sql from 'sql-template-tag';
import { allow } from '../../../shared/auth/caller.ts';
import { andContains, andIf } from '../../../shared/db/fragments.ts';
import { getRecord, updateRecord } from '../../../shared/db/records.ts';
import { tables } from '../../../shared/db/tables.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { flag, search } from '../../../shared/http/fields.ts';
import { byDay, byName, byNumber, pageFields, pageOf, selectPage } from '../../../shared/http/paging.ts';
import { ok } from '../../../shared/http/responses.ts';
import { SignalKind, selectSignals, shownKind, UnmatchedSignal, withoutClaimed } from './signals.ts';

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
  description:
    'Hosts, processes and sign-in names that no catalog app claims, with no user and no URL path. A client keeps at most 5,000.',
  query: {
    q: search('the name'),
    kind: SignalKind.optional().describe('Only hosts, or only processes.'),
    is_sign_in_name: flag.optional().describe('Only the names from sign-in logs and grants, or only the others.'),
    is_ignored: flag
      .default(false)
      .describe('Lists the ignored signals, system noise among them, in place of the others.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(UnmatchedSignal)),
  async handle(request) {
    const { db, client, query } = request;
    const select = sql`
      ${selectSignals} AND client_id = ${client.id} AND is_ignored = ${query.is_ignored}
        ${andContains(query.q, 'name')} ${andIf(query.kind, (kind) => sql`${shownKind} = ${kind}`)}
        ${andIf(query.is_sign_in_name, (is) => sql`(kind = 'sign_in_name') = ${is}`)}`;
    return selectPage<UnmatchedSignal>(request, sorts, await withoutClaimed(db, select));
  },
});

const DECISIONS = [
  {
    verb: 'ignore',
    summary: 'Ignore an unmatched signal',
    description: "It leaves this client's list, and stays out of it.",
  },
  {
    verb: 'restore',
    summary: 'Stop ignoring a signal',
    description: 'It returns to the list, with all the time that it has had.',
  },
] as const;

export const ignoreEndpoints = DECISIONS.map(({ verb, ...words }) =>
  endpoint({
    ...words,
    name: `${verb}UnmatchedSignal`,
    method: 'POST',
    path: `/v2/clients/{client_id}/unmatched-signals/{signal_id}/${verb}`,
    allow: allow.writers,
    response: ok(UnmatchedSignal),
    async handle({ db, params }) {
      await updateRecord(db, tables.unmatchedSignals, params.signal_id, { is_ignored: verb === 'ignore' });
      return getRecord<UnmatchedSignal>(db, tables.unmatchedSignals, selectSignals, params.signal_id);
    },
  }),
);
