import sql, { type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint, type Parsed } from '../../shared/http/endpoint.ts';
import { flag, idFilter, search } from '../../shared/http/fields.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { AppRef, appRefColumns, appsWithCatalog } from '../../shared/resources/app.ts';
import { timestamp } from '../../shared/resources/stamps.ts';
import { UserRef, userRefColumns } from '../../shared/resources/user.ts';

const Grant = z
  .object({
    id: z.guid(),
    app: AppRef.nullable().describe('Null while the catalog lacks `app_name`.'),
    app_name: z.string().describe('As the provider shows it. Whoever registers an app chooses its name.'),
    external_app_id: z.string().describe("The provider's id of the app."),
    user: UserRef.nullable().describe('Who gave the access. Null if an admin gave it for the whole organisation.'),
    kind: z.enum(['consent', 'assignment']).describe('An assignment lets a person sign in, and has no scopes.'),
    scopes: z.array(z.string()),
    reaches_mail: z.boolean(),
    reaches_files: z.boolean(),
    is_sensitive: z.boolean().describe('Whether it reaches mail or files.'),
    source_id: z.guid(),
    created_at: timestamp.describe('When a sync first saw it.'),
  })
  .meta({ id: 'Grant' });
type Grant = z.infer<typeof Grant>;

const sorts = {
  app_name: byName('app_name'),
  username: byName(`coalesce("user" ->> 'username', '')`),
  created_at: byTime('created_at'),
};

const filters = {
  q: search("the app's name"),
  user_ids: idFilter('Only the grants that any of these users gave.'),
  is_sensitive: flag.optional().describe('Only the grants that reach mail or files, or only the others.'),
};

function selectGrants(clientId: string, query: Parsed<typeof filters>, appId?: string): Sql {
  return sql`
    SELECT id, app_name, external_app_id, kind, scopes, reaches_mail, reaches_files, source_id, created_at,
      reaches_mail OR reaches_files AS is_sensitive,
      (SELECT to_json(app) FROM (SELECT ${appRefColumns} FROM ${appsWithCatalog} WHERE a.id = g.app_id) app) AS app,
      (SELECT to_json(giver) FROM (SELECT ${userRefColumns} FROM users u WHERE u.id = g.user_id) giver) AS "user"
    FROM app_grants g WHERE client_id = ${clientId} ${andIf(appId, (id) => sql`app_id = ${id}`)}
      ${andIf(query.user_ids, (ids) => sql`user_id = ANY (${ids}::uuid[])`)}
      ${andContains(query.q, 'app_name')} ${andIf(query.is_sensitive, (is) => sql`(reaches_mail OR reaches_files) = ${is}`)}`;
}

export const listGrants = endpoint({
  name: 'listGrants',
  method: 'GET',
  path: '/v2/clients/{client_id}/grants',
  allow: allow.readers,
  summary: 'List grants',
  description: "All third-party access that the client's connections show, also that of apps which the catalog lacks.",
  query: { ...filters, ...pageFields(sorts) },
  response: ok(pageOf(Grant)),
  handle: (request) => selectPage<Grant>(request, sorts, selectGrants(request.client.id, request.query)),
});

export const listAppGrants = endpoint({
  name: 'listAppGrants',
  method: 'GET',
  path: '/v2/clients/{client_id}/apps/{app_id}/grants',
  allow: allow.readers,
  summary: "List an app's grants",
  description: 'Who gave the app access, and with which scopes. A grant is access, not use.',
  query: { ...filters, ...pageFields(sorts) },
  response: ok(pageOf(Grant)),
  async handle(request) {
    const { db, client, params, query } = request;
    await requireRecords(db, tables.apps, [params.app_id]);
    return selectPage<Grant>(request, sorts, selectGrants(client.id, query, params.app_id));
  },
});
