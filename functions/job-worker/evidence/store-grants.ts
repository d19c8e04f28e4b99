// Stores which apps have access, and whose. A grant discovers its App, but is no use of it.
import sql, { type Sql } from 'sql-template-tag';
import { raiseAlerts } from '../../../shared/alerts/raise.ts';
import { unnest } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import { WIDEN_GRANT } from '../../../shared/usage/evidence-conflicts.ts';
import { findPeople } from '../../../shared/usage/people.ts';
import type { Catalog, Unknown } from './catalog.ts';
import { appsFor, type Destination, usersFor, write, writeInParts } from './destination.ts';
import type { Grant } from './findings.ts';
import { keyOf, tidyName } from './text.ts';

const GRANTS_PER_STEP = 2_000;
const MAX_SCOPES = 200;

const OVERWRITE_GRANT = sql`scopes = excluded.scopes, reaches_mail = excluded.reaches_mail, reaches_files = excluded.reaches_files`;

function tidied(grants: Grant[]): Grant[] {
  return grants.flatMap((grant) => {
    const [key, externalAppId] = [grant.key === null ? null : keyOf(grant.key), tidyName(grant.externalAppId)];
    if (key === undefined || !externalAppId) return [];
    const scopes = grant.scopes.slice(0, MAX_SCOPES).flatMap((scope) => tidyName(scope) ?? []);
    return { ...grant, key, externalAppId, appName: tidyName(grant.appName) ?? externalAppId, scopes };
  });
}

/** An app has one grant for each resource that it reaches, and a person may be named by several keys. */
function combined(same: Grant[]): object {
  const { externalAppId, appName, kind } = same.at(-1) as Grant;
  return {
    external_app_id: externalAppId,
    app_name: appName,
    kind,
    scopes: [...new Set(same.flatMap((grant) => grant.scopes))].sort(),
    reaches_mail: same.some((grant) => grant.reachesMail),
    reaches_files: same.some((grant) => grant.reachesFiles),
  };
}

/** Gives the ids of the rows. One app and person's grants must all be in one call. */
async function upsert(db: Db, to: Destination, grants: Grant[], onConflict: Sql): Promise<string[]> {
  const givers = new Map(grants.flatMap(({ key }) => (key ? [[key, { keys: [key] }]] : [])));
  const userIds = await usersFor(db, to, [...givers.values()]);
  const userOf = ({ key }: Grant): string | null | undefined =>
    key ? userIds.get(givers.get(key) as { keys: string[] }) : null;
  const kept = grants.filter((grant) => userOf(grant) !== undefined);
  const rows = Array.from(Map.groupBy(kept, (grant) => `${userOf(grant)} ${grant.externalAppId}`).values(), (same) => ({
    ...combined(same),
    user_id: userOf(same[0] as Grant),
  }));
  const stored = await db.rows<{ id: string }>(sql`
    INSERT INTO app_grants AS stored
      (client_id, source_id, external_app_id, app_name, user_id, kind, scopes, reaches_mail, reaches_files)
    SELECT ${to.clientId}, ${to.sourceId}, * FROM json_to_recordset(${JSON.stringify(rows)}) AS given (
      external_app_id text, app_name text, user_id uuid, kind text, scopes text[], reaches_mail boolean, reaches_files boolean)
    ON CONFLICT (source_id, external_app_id, user_id) DO UPDATE SET app_name = excluded.app_name, updated_at = now(), ${onConflict}
    RETURNING id`);
  return stored.map((row) => row.id);
}

function byAppAndPerson(grants: Grant[]): Grant[][] {
  return [...Map.groupBy(tidied(grants), ({ key, externalAppId }) => `${key} ${externalAppId}`).values()];
}

export async function replaceGrants(to: Destination, grants: Grant[]): Promise<void> {
  const standing: string[] = [];
  await writeInParts(to, byAppAndPerson(grants), GRANTS_PER_STEP, async (db, part) => {
    standing.push(...(await upsert(db, to, part.flat(), OVERWRITE_GRANT)));
  });
  await write(to, (db) =>
    db.rows(
      sql`DELETE FROM app_grants WHERE source_id = ${to.sourceId} AND id NOT IN (SELECT unnest(${standing}::uuid[]))`,
    ),
  );
}

async function revoke(db: Db, to: Destination, grants: Grant[]): Promise<void> {
  const people = await findPeople(
    db,
    to.clientId,
    grants.flatMap((grant) => grant.key ?? []),
  );
  const ended = grants
    .filter(({ key }) => key === null || people.has(key))
    .map(({ key, externalAppId }) => ({ external_app_id: externalAppId, user_id: key && people.get(key)?.id }));
  await db.rows(sql`
    DELETE FROM app_grants WHERE source_id = ${to.sourceId} AND concat(user_id, ' ', external_app_id) IN (
      SELECT concat(user_id, ' ', external_app_id) FROM ${unnest('ended', ended, { external_app_id: 'text', user_id: 'uuid' })})`);
}

export function changeGrants(to: Destination, changes: Grant[]): Promise<void> {
  return writeInParts(to, byAppAndPerson(changes), GRANTS_PER_STEP, async (db, part) => {
    await revoke(
      db,
      to,
      part.flat().filter((change) => change.isRevoked),
    );
    const sinceRevoked = part.flatMap((own) => own.slice(own.findLastIndex((change) => change.isRevoked) + 1));
    await upsert(db, to, sinceRevoked, WIDEN_GRANT);
  });
}

/** Gives the source's grants their Apps, as far as the catalog knows their names by now. Gives the other names. */
export function attachGrants(to: Destination, catalog: Catalog): Promise<Unknown[]> {
  return write(to, async (db) => {
    const loose = sql`source_id = ${to.sourceId} AND app_id IS NULL`;
    const names = await db.rows<{ name: string }>(sql`SELECT DISTINCT app_name AS name FROM app_grants WHERE ${loose}`);
    const found = names.map(({ name }) => ({ name, target: catalog.find({ name }) }));
    const known = found.flatMap(({ name, target }) => (target.type === 'app' ? { name, id: target.id } : []));
    const appIds = await appsFor(
      db,
      to,
      known.map(({ id }) => id),
    );
    const appByName = JSON.stringify(Object.fromEntries(known.map(({ name, id }) => [name, appIds.get(id)])));
    await db.rows(sql`
      UPDATE app_grants SET app_id = (${appByName}::jsonb ->> app_name)::uuid
      WHERE ${loose} AND app_name = ANY (${known.map(({ name }) => name)}::text[])`);
    return found.map(({ target }) => target).filter((target) => target.type === 'unknown');
  });
}

/** A grant that comes to reach mail as well as files is news again. */
export function raiseSensitiveGrants(to: Destination): Promise<void> {
  const facts = sql`(
    SELECT jsonb_agg(jsonb_build_object(
      'type', 'grant.sensitive', 'fact', concat_ws(' ', user_id, external_app_id, reaches_mail, reaches_files),
      'app_id', app_id, 'user_id', user_id,
      'details', jsonb_build_object('app_name', app_name, 'reaches_mail', reaches_mail, 'reaches_files', reaches_files)))
    FROM app_grants WHERE source_id = ${to.sourceId} AND (reaches_mail OR reaches_files))`;
  return write(to, (db) => raiseAlerts(db, to.clientId, facts, to.cause));
}
