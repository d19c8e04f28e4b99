import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { insertRecord } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { name, search, webUrl } from '../../shared/http/fields.ts';
import { byName, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, ok } from '../../shared/http/responses.ts';
import { AI_CATEGORY_ID, CatalogCategory, CatalogVendor } from '../../shared/resources/catalog.ts';

const sorts = { name: byName('name') };
const listFields = { q: search('the name'), ...pageFields(sorts) };

export const listCategories = endpoint({
  name: 'listCatalogCategories',
  method: 'GET',
  path: '/v2/catalog-categories',
  allow: allow.catalogReaders,
  summary: 'List categories',
  description: `Shared and private categories. The shared category AI always exists, with the id ${AI_CATEGORY_ID}.`,
  query: listFields,
  response: ok(pageOf(CatalogCategory)),
  handle(request) {
    const select = sql`SELECT id, name FROM catalog_categories WHERE NOT is_deleted`;
    return selectPage<CatalogCategory>(request, sorts, sql`${select} ${andContains(request.query.q, 'name')}`);
  },
});

export const createCategory = endpoint({
  name: 'createCatalogCategory',
  method: 'POST',
  path: '/v2/catalog-categories',
  allow: allow.catalogEditors,
  summary: 'Create a category',
  description: "The operator's is shared, and an admin's private. The name AI is reserved.",
  body: z.strictObject({ name }),
  response: created(CatalogCategory),
  async handle({ db, body }) {
    if (/^a[i\u0130]$/i.test(body.name)) {
      throw new ApiError('conflict', 'name AI is reserved for the shared category', { category_id: AI_CATEGORY_ID });
    }
    return {
      id: await insertRecord(db, tables.catalogCategories, { ...body, partner_id: db.scope.partnerId }),
      ...body,
    };
  },
});

export const listVendors = endpoint({
  name: 'listCatalogVendors',
  method: 'GET',
  path: '/v2/catalog-vendors',
  allow: allow.catalogReaders,
  summary: 'List vendors',
  description: 'Shared and private vendors.',
  query: listFields,
  response: ok(pageOf(CatalogVendor)),
  handle(request) {
    const select = sql`SELECT id, name, url FROM catalog_vendors WHERE NOT is_deleted`;
    return selectPage<CatalogVendor>(request, sorts, sql`${select} ${andContains(request.query.q, 'name')}`);
  },
});

export const createVendor = endpoint({
  name: 'createCatalogVendor',
  method: 'POST',
  path: '/v2/catalog-vendors',
  allow: allow.catalogEditors,
  summary: 'Create a vendor',
  description: "The operator's is shared, and an admin's private.",
  body: z.strictObject({ name, url: webUrl.nullable().default(null) }),
  response: created(CatalogVendor),
  handle: async ({ db, body }) => ({
    id: await insertRecord(db, tables.catalogVendors, { ...body, partner_id: db.scope.partnerId }),
    ...body,
  }),
});
