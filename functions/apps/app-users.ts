import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { search } from '../../shared/http/fields.ts';
import { byDay, byName, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { UserRef, userRefColumns } from '../../shared/resources/user.ts';

const AppUser = z.object({ ...UserRef.shape, last_used_date: z.iso.date() }).meta({ id: 'AppUser' });

const sorts = { username: byName('username'), last_used_date: byDay('last_used_date') };

export const listAppUsers = endpoint({
  name: 'listAppUsers',
  method: 'GET',
  path: '/v2/clients/{client_id}/apps/{app_id}/users',
  allow: allow.readers,
  summary: "List an app's users",
  description: 'Everyone who has ever used the app. For a period and its figures, see the analytics of one app.',
  query: { q: search('the name or the key'), ...pageFields(sorts) },
  response: ok(pageOf(AppUser)),
  async handle(request) {
    const { db, client, params, query } = request;
    await requireRecords(db, tables.apps, [params.app_id]);
    const select = sql`
      SELECT ${userRefColumns}, last_used_date FROM users u JOIN (
        SELECT user_id, max(last_day(month, days)) AS last_used_date FROM usage_user_months
        WHERE application_id = ${params.app_id} GROUP BY 1) used ON used.user_id = u.id
      WHERE u.client_id = ${client.id} ${andContains(query.q, 'username', 'user_key')}`;
    return selectPage<z.infer<typeof AppUser>>(request, sorts, select);
  },
});
