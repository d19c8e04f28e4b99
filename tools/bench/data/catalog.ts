// The partner's own catalog. Apps are numbered by popularity, from 1.
import type pg from 'pg';
import sql, { type Sql } from 'sql-template-tag';
import { countDays } from '../../../shared/calendar.ts';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { APP_COUNT, draw, HISTORY, idOf } from './shape.ts';

const CATEGORY_COUNT = 24;
const VENDOR_COUNT = 250;
/** The most popular apps are there throughout. */
const STAPLES = 15;

export async function seedCatalog(owner: pg.Pool, partnerId: string, seed: number): Promise<void> {
  const n = sql`n`;
  const chance = (purpose: string): Sql => draw(seed, purpose, n);
  const pick = (purpose: string, count: number): Sql => sql`ceil(${chance(purpose)} * ${count})::integer`;
  const days = countDays(HISTORY);

  await owner.query(`
    CREATE SCHEMA bench;
    CREATE TABLE bench.apps (n integer, catalog_app_id uuid, host text, first_day integer, last_day integer)`);
  await owner.query(sql`
    INSERT INTO bench.apps
    SELECT n, ${idOf('catalog app', n)}, 'app' || n || '.example.com',
           CASE WHEN n > ${STAPLES} AND ${chance('fate')} < 0.15 THEN ${pick('turn', days - 1)} ELSE 0 END,
           CASE WHEN n > ${STAPLES} AND ${chance('fate')} > 0.88 THEN ${pick('turn', days - 1)} ELSE ${days} END
    FROM generate_series(1, ${APP_COUNT}) n`);
  await owner.query(sql`
    INSERT INTO catalog_vendors (id, partner_id, name)
    SELECT ${idOf('vendor', n)}, ${partnerId}, 'Vendor ' || n FROM generate_series(1, ${VENDOR_COUNT}) n`);
  await owner.query(sql`
    INSERT INTO catalog_categories (id, partner_id, name)
    SELECT ${idOf('category', n)}, ${partnerId}, 'Category ' || n FROM generate_series(1, ${CATEGORY_COUNT}) n`);
  await owner.query(sql`
    INSERT INTO catalog_applications (id, partner_id, canonical_name, type, vendor_id)
    SELECT catalog_app_id, ${partnerId}, 'App ' || left(catalog_app_id::text, 10), 'browser',
           ${idOf('vendor', pick('vendor', VENDOR_COUNT))}
    FROM bench.apps`);
  await owner.query(sql`
    INSERT INTO catalog_url_patterns (partner_id, catalog_app_id, pattern)
    SELECT ${partnerId}, catalog_app_id, host FROM bench.apps`);
  await owner.query(sql`
    INSERT INTO catalog_application_catalog_categories (partner_id, catalog_app_id, category_id)
    SELECT DISTINCT ${partnerId}::uuid, catalog_app_id, category_id FROM bench.apps, LATERAL (
      SELECT ${idOf('category', pick('category', CATEGORY_COUNT))} AS category_id
      UNION ALL SELECT ${idOf('category', pick('second category', CATEGORY_COUNT))} WHERE ${chance('has two')} < 0.25
      UNION ALL SELECT ${AI_CATEGORY_ID}::uuid WHERE ${chance('is AI')} < 0.08) picked`);
}
