// Asks the catalog. Only entries that could match are loaded, afresh, so an edit counts at once.
import sql from 'sql-template-tag';
import type { Db } from '../db/session.ts';
import { type Entry, type Match, matcherOf, namesToLookUp } from './rules.ts';
import type { Signal } from './signals.ts';

export async function matchSignals(db: Db, signals: readonly Signal[]): Promise<Map<Signal, Match>> {
  const { hosts, processes, products } = namesToLookUp(signals);
  const match = matcherOf(
    await db.rows<Entry>(sql`SELECT * FROM catalog_rules(${hosts}::text[], ${processes}::text[], ${products}::text[])`),
  );
  return new Map(signals.map((signal) => [signal, match(signal)]));
}

/**
 * The catalog app for each name that a sign-in log may show, in lower case. A private entry wins over a shared one, and
 * then a sign-in name over an app's own name.
 */
export const KNOWN_NAMES = sql`
  SELECT DISTINCT ON (spelling) spelling, catalog_app_id FROM (
    SELECT lower(name) AS spelling, catalog_app_id, partner_id, false AS is_canonical
    FROM catalog_sign_in_names WHERE NOT is_deleted
    UNION ALL
    SELECT lower(canonical_name), id, partner_id, true FROM catalog_applications WHERE NOT is_deleted) named
  ORDER BY spelling, partner_id NULLS LAST, is_canonical`;

/** The catalog app for each of the names that has one, whatever its case. */
export async function matchSignInNames(db: Db, names: readonly string[]): Promise<Map<string, string>> {
  if (names.length === 0) return new Map();
  const rows = await db.rows<{ name: string; catalog_app_id: string }>(sql`
    SELECT name, catalog_app_id FROM unnest(${names}::text[]) name JOIN (${KNOWN_NAMES}) known ON spelling = lower(trim(name))`);
  return new Map(rows.map((row) => [row.name, row.catalog_app_id]));
}
