// The partner's whole catalog in memory, since a log asks about millions of hosts.
import sql from 'sql-template-tag';
import { isRegistrable } from '../../../shared/catalog/domains.ts';
import { KNOWN_NAMES } from '../../../shared/catalog/matcher.ts';
import { urlSignal } from '../../../shared/catalog/signals.ts';
import { type PatternEntry, urlMatcher, VISIT } from '../../../shared/catalog/url-matcher.ts';
import type { Db } from '../../../shared/db/session.ts';
import { type AppClue, type Skipped, skipped } from './findings.ts';
import { detached, tidyName } from './text.ts';

export interface KnownApp {
  type: 'app';
  id: string;
  name: string;
  /** Its place in `Catalog.apps`. */
  index: number;
}

export interface Unknown {
  type: 'unknown';
  kind: 'host' | 'sign_in_name';
  name: string;
}

export type Target = KnownApp | Unknown | Skipped;

export interface Catalog {
  apps: KnownApp[];
  find(clue: AppClue): Target;
}

const CACHED_URLS = 50_000;
const NO_APP = skipped('The row names no host or app');
const VISITED = skipped("The host is an app's public site, whose readers are not its users");
const WITHDRAWN = skipped('The app has been deleted from the catalog');

export async function loadCatalog(db: Db): Promise<Catalog> {
  const rows = await db.rows<{ id: string; name: string }>(sql`
    SELECT id, canonical_name AS name FROM catalog_applications WHERE NOT is_deleted`);
  const apps = rows.map((row, index): KnownApp => ({ type: 'app', ...row, index }));
  const byId = new Map(apps.map((app) => [app.id, app]));
  const byText = (entries: { text: string; catalog_app_id: string }[]): Map<string, KnownApp | undefined> =>
    new Map(entries.map((entry) => [entry.text, byId.get(entry.catalog_app_id)]));
  const byKey = byText(await db.rows(sql`SELECT key AS text, catalog_app_id FROM starter_keys()`));
  const byName = byText(await db.rows(sql`SELECT spelling AS text, catalog_app_id FROM (${KNOWN_NAMES}) known`));
  const patterns = await db.rows<PatternEntry>(sql`
    SELECT 'host' AS kind, pattern AS text, catalog_app_id, partner_id IS NOT NULL AS is_private
    FROM catalog_url_patterns WHERE NOT is_deleted
    UNION ALL
    SELECT 'host', pattern, NULL, partner_id IS NOT NULL FROM catalog_visitor_patterns WHERE NOT is_deleted`);
  const matchUrl = urlMatcher(patterns, isRegistrable);

  function readUrl(url: string): Target {
    const signal = urlSignal(url);
    if (!signal) return NO_APP;
    const match = matchUrl(signal.name, signal.path);
    if (match === VISIT) return VISITED;
    return (match && byId.get(match)) || { type: 'unknown', kind: 'host', name: signal.name };
  }

  const cache = new Map<string, Target>();
  function findUrl(url: string): Target {
    // Whole URLs seldom repeat, and can be long.
    if (url.length > 100) return readUrl(url);
    let target = cache.get(url);
    if (!target) {
      if (cache.size >= CACHED_URLS) cache.clear();
      target = readUrl(url);
      cache.set(detached(url), target);
    }
    return target;
  }

  function findName(given: string): Target {
    const name = tidyName(given);
    if (!name) return NO_APP;
    return byName.get(name.toLowerCase()) ?? { type: 'unknown', kind: 'sign_in_name', name };
  }

  return {
    apps,
    find(clue) {
      if ('url' in clue) return findUrl(clue.url);
      return 'name' in clue ? findName(clue.name) : (byKey.get(clue.starterKey) ?? WITHDRAWN);
    },
  };
}
