import sql, { raw } from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { requireRecords, updateRecord } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { replaceMemberships } from '../../shared/directory/memberships.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { flag, idFilter, ids, integerParameter, MAX_FILTER_IDS, search } from '../../shared/http/fields.ts';
import { STAMP_INCLUDES } from '../../shared/http/includes.ts';
import { byName, byOptionalTime, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { LAST_ACTIVITY } from '../../shared/resources/user.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { findUser, selectUsers, User } from './user.ts';

const sorts = {
  username: byName('username'),
  last_activity: byOptionalTime("last_activity ->> 'at'"),
  created_at: byTime('created_at'),
};

export const listUsers = endpoint({
  name: 'listUsers',
  method: 'GET',
  path: '/v2/clients/{client_id}/users',
  allow: allow.readers,
  summary: 'List users',
  description: "The client's people, with their departments. Those never seen sort as the longest inactive.",
  query: {
    q: search('the name or the key'),
    department_ids: idFilter('Only people in any of these departments.'),
    is_enabled: flag.optional().describe('False for leavers only, true for everyone else.'),
    is_guest: flag.optional().describe('True for guests only, false for everyone else.'),
    ...pageFields(sorts),
  },
  includes: STAMP_INCLUDES,
  response: ok(pageOf(User)),
  handle(request) {
    const { client, query } = request;
    const members = sql`SELECT user_id FROM department_members WHERE client_id = ${client.id}`;
    const select = sql`
      ${selectUsers} AND u.client_id = ${client.id} ${andContains(query.q, 'username', 'user_key')}
      ${andIf(query.is_enabled, (given) => sql`u.is_enabled = ${given}`)}
      ${andIf(query.is_guest, (given) => sql`u.is_guest = ${given}`)}
      ${andIf(query.department_ids, (given) => sql`u.id IN (${members} AND department_id = ANY (${given}::uuid[]))`)}`;
    return selectPage<User>(request, sorts, select);
  },
});

const UserSummary = z.object({ total: z.int(), active: z.int(), stale: z.int() }).meta({ id: 'UserSummary' });

export const getUserSummary = endpoint({
  name: 'getUserSummary',
  method: 'GET',
  path: '/v2/clients/{client_id}/users/summary',
  allow: allow.readers,
  summary: 'Count users',
  description: 'Users with recent activity, and those without. Someone never seen is stale.',
  query: {
    stale_threshold: integerParameter(0, 2 ** 31 - 1)
      .default(172_800)
      .describe('Seconds without activity that make a user stale; 172800 (two days) by default.'),
  },
  response: ok(UserSummary),
  async handle({ db, client, query }) {
    const since = sql`now() - make_interval(secs => ${query.stale_threshold})`;
    const { total, active } = await db.one<{ total: number; active: number }>(sql`
      SELECT count(*) AS total, count(*) FILTER (WHERE ${raw(LAST_ACTIVITY)} >= ${since}) AS active
      FROM users u WHERE client_id = ${client.id} AND NOT is_deleted`);
    return { total, active, stale: total - active };
  },
});

export const getUser = endpoint({
  name: 'getUser',
  method: 'GET',
  path: '/v2/clients/{client_id}/users/{user_id}',
  allow: allow.readers,
  summary: 'Get a user',
  description: 'One person, with their departments.',
  includes: STAMP_INCLUDES,
  response: ok(User),
  handle: ({ db, params }) => findUser(db, params.user_id),
});

export const updateUser = endpoint({
  name: 'updateUser',
  method: 'PATCH',
  path: '/v2/clients/{client_id}/users/{user_id}',
  allow: allow.writers,
  summary: "Set a user's departments or state",
  description:
    'A field that is left out stays as it is. `department_ids` replaces the whole set. ' +
    'Analytics follow at once, for past usage too.',
  body: z.strictObject({
    department_ids: ids(0, MAX_FILTER_IDS).nullish(),
    is_enabled: User.shape.is_enabled.optional(),
    is_guest: User.shape.is_guest.optional(),
  }),
  includes: STAMP_INCLUDES,
  response: ok(User),
  async handle({ db, client, params: { user_id }, body: { department_ids, ...state } }) {
    await lockUsage(db, client.id);
    await updateRecord(db, tables.users, user_id, { ...state, created_by_source_id: null });
    if (department_ids !== undefined) {
      await requireRecords(db, tables.departments, department_ids ?? []);
      const memberships = (department_ids ?? []).map((department_id) => ({ user_id, department_id }));
      await replaceMemberships(db, client.id, [user_id], memberships);
    }
    return findUser(db, user_id);
  },
});
