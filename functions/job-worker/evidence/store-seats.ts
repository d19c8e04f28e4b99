// Stores who holds which of a vendor's products, and how many are paid for. Prices and kept seats are staff's, and stay.
import sql, { type Sql } from 'sql-template-tag';
import { matchSignInNames } from '../../../shared/catalog/matcher.ts';
import { unnest } from '../../../shared/db/fragments.ts';
import { liveIds } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { sumLicenseCounts } from '../../../shared/seats.ts';
import type { Catalog } from './catalog.ts';
import { appsFor, type Destination, write } from './destination.ts';
import type { Account, Product } from './findings.ts';
import { tidyName } from './text.ts';

const MAX_PRODUCTS = 500;
const MAX_LICENSE_COUNT = 10_000_000;

type AppOf = (product: Product) => string | undefined;

async function catalogAppFor(db: Db, catalog: Catalog, product: Product): Promise<string> {
  const name = tidyName(product.name) ?? '?';
  const known = catalog.find(product.starterKey ? { starterKey: product.starterKey } : { name });
  if (known.type === 'app') return known.id;
  // Another of the partner's clients may be adding it too.
  await db.rows(sql`
    INSERT INTO catalog_applications (partner_id, canonical_name, type, is_licence_only)
    VALUES (${db.scope.partnerId}, ${name}, 'browser', true) ON CONFLICT DO NOTHING`);
  return (await matchSignInNames(db, [name])).get(name) as string;
}

async function appsOf(db: Db, to: Destination, catalog: Catalog, products: Product[]): Promise<AppOf> {
  const byName = new Map(products.map((product) => [product.name, product]));
  const catalogIds = new Map<string, string>();
  // In one order, so that two imports cannot wait for each other's new names.
  for (const name of [...byName.keys()].sort().slice(0, MAX_PRODUCTS))
    catalogIds.set(name, await catalogAppFor(db, catalog, byName.get(name) as Product));
  const appIds = await appsFor(db, to, [...catalogIds.values()]);
  return ({ name }) => appIds.get(catalogIds.get(name) ?? '');
}

/** Adds the listed seats, and removes the others among `replaced`. */
async function setHolders(
  db: Db,
  to: Destination,
  holders: Map<Account, string>,
  appOf: AppOf,
  replaced: Sql,
): Promise<void> {
  const live = await liveIds(db, tables.users, [...holders.values()]);
  const seats = [...holders]
    .flatMap(([{ products = [] }, user_id]) => products.map((product) => ({ app_id: appOf(product), user_id })))
    .filter(({ app_id, user_id }) => app_id && live.has(user_id));
  await db.rows(sql`
    WITH listed AS (
      SELECT DISTINCT * FROM ${unnest('seat', seats, { app_id: 'uuid', user_id: 'uuid' })}
    ), ended AS (
      DELETE FROM app_seats seat WHERE client_id = ${to.clientId} AND ${replaced}
        AND concat(app_id, user_id) NOT IN (SELECT concat(app_id, user_id) FROM listed)
    )
    INSERT INTO app_seats (client_id, app_id, user_id, source_id)
    SELECT ${to.clientId}, app_id, user_id, ${to.sourceId} FROM listed ON CONFLICT DO NOTHING`);
}

/** For a list that may be partial: it sets the seats of its own people, and nobody else's. */
export async function setSeatsOf(to: Destination, catalog: Catalog, userIds: Map<Account, string>): Promise<void> {
  const holders = new Map([...userIds].filter(([account]) => account.products));
  if (holders.size === 0) return;
  const products = [...holders.keys()].flatMap((account) => account.products ?? []);
  await write(to, async (db) => {
    const appOf = await appsOf(db, to, catalog, products);
    const replaced = sql`
      user_id = ANY (${[...holders.values()]}::uuid[])
      AND (source_id IS NOT NULL OR app_id = ANY (${[...new Set(products.map(appOf))]}::uuid[]))`;
    await setHolders(db, to, holders, appOf, replaced);
  });
}

/** Gives the apps whose count the source has set, now or before. */
async function setCounts(db: Db, to: Destination, products: Product[], appOf: AppOf): Promise<string[]> {
  const paid = products.flatMap((product) => {
    const app_id = appOf(product);
    return app_id && product.count !== undefined
      ? { app_id, count: Math.min(Math.max(product.count, 0), MAX_LICENSE_COUNT) }
      : [];
  });
  // A subscription that has ended has no seats, which is not the same as an unknown number.
  const earlier = await db.rows<{ app_id: string }>(sql`
    UPDATE license_counts SET count = 0 WHERE source_id = ${to.sourceId} RETURNING app_id`);
  await db.rows(sql`
    INSERT INTO license_counts (client_id, source_id, app_id, count)
    SELECT ${to.clientId}, ${to.sourceId}, app_id, sum(count) FROM ${unnest('paid', paid, { app_id: 'uuid', count: 'integer' })} GROUP BY app_id
    ON CONFLICT (app_id, source_id) DO UPDATE SET count = excluded.count`);
  const appIds = [...earlier, ...paid].map((row) => row.app_id);
  await sumLicenseCounts(db, appIds);
  return appIds;
}

/** For a whole tenant, with all of its products. */
export function replaceSeats(
  to: Destination,
  catalog: Catalog,
  holders: Map<Account, string>,
  products: Product[],
): Promise<void> {
  return write(to, async (db) => {
    const appOf = await appsOf(db, to, catalog, products);
    const appIds = [...products.map(appOf), ...(await setCounts(db, to, products, appOf))];
    const replaced = sql`
      (source_id = ${to.sourceId} OR app_id = ANY (${appIds}::uuid[]))
      -- A second tenant of the client may have the same product.
      AND NOT EXISTS (
        SELECT FROM directory_accounts other
        WHERE other.user_id = seat.user_id AND other.source_id = seat.source_id AND other.source_id <> ${to.sourceId} OFFSET 0)`;
    await setHolders(db, to, holders, appOf, replaced);
  });
}
