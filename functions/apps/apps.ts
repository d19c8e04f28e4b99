import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { Evidence } from '../../shared/evidence.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { id, search } from '../../shared/http/fields.ts';
import { byDay, byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, ok } from '../../shared/http/responses.ts';
import { andAppFilters, appFilterFields } from '../../shared/resources/app.ts';
import { AppType } from '../../shared/resources/catalog.ts';
import { APP_INCLUDES, App, AppChanges, addApp, changeApp, findApp, selectApps } from './app-service.ts';

const sorts = {
  canonical_name: byName("catalog_app ->> 'canonical_name'"),
  last_seen_date: byDay("coalesce(last_seen_date, '1900-01-01')"),
  created_at: byTime('created_at'),
  updated_at: byTime('updated_at'),
};

export const listApps = endpoint({
  name: 'listApps',
  method: 'GET',
  path: '/v2/clients/{client_id}/apps',
  allow: allow.readers,
  summary: 'List apps',
  description: 'The apps that the client has used, or that staff have added.',
  query: {
    q: search('the name'),
    type: AppType.optional().describe('Only apps of this type.'),
    evidence: Evidence.optional().describe('Only apps that have this evidence.'),
    ...appFilterFields,
    ...pageFields(sorts),
  },
  includes: APP_INCLUDES,
  response: ok(pageOf(App)),
  handle(request) {
    const { client, query } = request;
    const select = sql`
      ${selectApps} WHERE a.client_id = ${client.id} ${andAppFilters(query)} ${andContains(query.q, 'ca.canonical_name')}
      ${andIf(query.type, (type) => sql`ca.type = ${type}`)} ${andIf(query.evidence, (kind) => sql`${kind} = ANY (known.evidence)`)}`;
    return selectPage<App>(request, sorts, select);
  },
});

export const createApp = endpoint({
  name: 'createApp',
  method: 'POST',
  path: '/v2/clients/{client_id}/apps',
  allow: allow.writers,
  summary: 'Add an app',
  description: 'Adds a catalog app to the client, to approve or license it before its first use. A 409 if it is there.',
  body: z.strictObject({ catalog_app_id: id, ...AppChanges.shape }),
  includes: APP_INCLUDES,
  response: created(App),
  handle: ({ db, client, body: { catalog_app_id, ...changes } }) => addApp(db, client.id, catalog_app_id, changes),
});

export const getApp = endpoint({
  name: 'getApp',
  method: 'GET',
  path: '/v2/clients/{client_id}/apps/{app_id}',
  allow: allow.readers,
  summary: 'Get an app',
  description: "One of the client's apps, with its catalog entry.",
  includes: APP_INCLUDES,
  response: ok(App),
  handle: ({ db, params }) => findApp(db, params.app_id),
});

export const updateApp = endpoint({
  name: 'updateApp',
  method: 'PATCH',
  path: '/v2/clients/{client_id}/apps/{app_id}',
  allow: allow.writers,
  summary: 'Change an app',
  description:
    'Sets its approval, favourite mark, owner or licences. A real change of approval appends one history event.',
  body: AppChanges,
  includes: APP_INCLUDES,
  response: ok(App),
  handle: ({ db, params, body }) => changeApp(db, params.app_id, body),
});
