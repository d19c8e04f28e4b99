import sql, { raw, type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { deleteRecord, getRecord, requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { type Endpoint, endpoint } from '../../shared/http/endpoint.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, noContent, ok } from '../../shared/http/responses.ts';
import { isShared } from '../../shared/resources/catalog.ts';
import { timestamp } from '../../shared/resources/stamps.ts';
import { addSignal } from './add-signals.ts';
import { requireOwn } from './ownership.ts';
import type { SignalKind } from './signal-kinds.ts';
import { desktopAliases, signInNames, urlPatterns, visitorPatterns } from './signal-kinds.ts';

/** List, add and delete, which work alike for every kind. */
function endpointsOf(kind: SignalKind): Endpoint[] {
  const { title, table, field } = kind;
  const path = `/v2/catalog-apps/{catalog_app_id}/${kind.segment}` as const;
  const noun = table.noun.replace(/^[A-Z](?=[a-z])/, (initial) => initial.toLowerCase());
  const sorts = { [field]: byName(field), created_at: byTime('created_at') };
  const Resource: z.ZodType<{ id: string }> = z
    .object({ id: z.guid(), [field as 'pattern']: z.string(), is_shared: isShared, created_at: timestamp })
    .meta({ id: title });
  const select = (catalogAppId: string): Sql => sql`
    SELECT id, ${raw(field)}, partner_id IS NULL AS is_shared, created_at FROM ${raw(table.name)}
    WHERE catalog_app_id = ${catalogAppId} AND NOT is_deleted`;

  return [
    endpoint({
      name: `list${kind.plural}`,
      method: 'GET',
      path,
      allow: allow.catalogReaders,
      summary: `List each ${noun} of a catalog app`,
      description: kind.rules,
      query: pageFields(sorts),
      response: ok(pageOf(Resource)),
      async handle(request) {
        await requireRecords(request.db, tables.catalogApps, [request.params.catalog_app_id]);
        return selectPage(request, sorts, select(request.params.catalog_app_id));
      },
    }),
    endpoint({
      name: `create${title}`,
      method: 'POST',
      path,
      allow: allow.catalogEditors,
      summary: `Add a ${noun}`,
      description: `An admin's is private to its partner, also on a shared app. ${kind.rules}`,
      body: z.strictObject({ [field as 'pattern']: kind.value }),
      response: created(Resource),
      async handle({ db, params, body }) {
        await requireRecords(db, tables.catalogApps, [params.catalog_app_id]);
        const id = await addSignal(db, kind, params.catalog_app_id, body[field as 'pattern']);
        return getRecord<{ id: string }>(db, table, select(params.catalog_app_id), id);
      },
    }),
    endpoint({
      name: `delete${title}`,
      method: 'DELETE',
      path: `${path}/{id}`,
      allow: allow.catalogEditors,
      summary: `Delete a ${noun}`,
      description: 'Usage that is already stored stays as it is.',
      response: noContent,
      async handle({ db, params }) {
        await getRecord(db, table, select(params.catalog_app_id), params.id);
        await requireOwn(db, table, params.id);
        await deleteRecord(db, table, params.id);
      },
    }),
  ];
}

export const signalEndpoints = [
  ...endpointsOf(urlPatterns),
  ...endpointsOf(visitorPatterns),
  ...endpointsOf(desktopAliases),
  ...endpointsOf(signInNames),
];
