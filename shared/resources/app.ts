import sql, { type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { andIf } from '../db/fragments.ts';
import type { Parsed } from '../http/endpoint.ts';
import { flag } from '../http/fields.ts';
import { AppType, andCatalogFilters, catalogFilterFields } from './catalog.ts';

export const AppRef = z
  .object({
    id: z.guid(),
    canonical_name: z.string(),
    logo: z.string().nullable(),
    type: AppType,
    is_favorite: z.boolean(),
    is_approved: z.boolean(),
    is_prohibited: z.boolean(),
  })
  .meta({ id: 'AppRef' });
export type AppRef = z.infer<typeof AppRef>;

/** A client's apps as `a`, beside their catalog entries as `ca`. */
export const appsWithCatalog = sql`apps a JOIN catalog_applications ca ON ca.id = a.catalog_app_id`;

export const appRefColumns = sql`a.id, ca.canonical_name, ca.logo, ca.type, a.is_favorite, a.is_approved, a.is_prohibited`;

export const appFilterFields = {
  is_approved: flag.optional().describe('Only approved, or only unapproved, apps.'),
  is_prohibited: flag.optional().describe('Only prohibited apps, or only the others.'),
  is_favorite: flag.optional().describe('Only favourites, or only the others.'),
  ...catalogFilterFields,
};
export type AppFilters = Parsed<typeof appFilterFields>;

export function andAppFilters(filters: AppFilters): Sql {
  return sql`
    ${andIf(filters.is_approved, (value) => sql`a.is_approved = ${value}`)}
    ${andIf(filters.is_prohibited, (value) => sql`a.is_prohibited = ${value}`)}
    ${andIf(filters.is_favorite, (value) => sql`a.is_favorite = ${value}`)}
    ${andCatalogFilters(filters)}`;
}
