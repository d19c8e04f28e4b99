// Stores what logs and reports say of people and of traffic.
import sql from 'sql-template-tag';
import { raiseAlerts } from '../../../shared/alerts/raise.ts';
import { unnest } from '../../../shared/db/fragments.ts';
import { KEEP_LATEST_OBSERVATION } from '../../../shared/usage/evidence-conflicts.ts';
import { ROWS_PER_STEP } from '../../../shared/usage/remove-usage.ts';
import { type Subject, unpack } from './batch.ts';
import type { Catalog } from './catalog.ts';
import { dateOf } from './days.ts';
import { appsFor, type Destination, usersFor, write, writeInParts } from './destination.ts';

/** All of a batch's new apps at once, so that their alerts can be summed up. */
export async function discoverAll(
  to: Destination,
  catalog: Catalog,
  subjects: Subject[],
  traffic: Set<number>,
): Promise<void> {
  const apps = new Set(traffic.values().map((packed) => unpack(catalog, packed).app.id));
  for (const { rowsByApp } of subjects) for (const app of rowsByApp.keys()) apps.add(app.id);
  if (apps.size > 0) await write(to, (db) => appsFor(db, to, [...apps]));
}

export function storeContacts(to: Destination, catalog: Catalog, subjects: Subject[]): Promise<void> {
  const all = subjects.flatMap((subject) => Array.from(subject.contacts, (packed) => ({ subject, packed })));
  return writeInParts(to, all, ROWS_PER_STEP, async (db, part) => {
    const userIds = await usersFor(
      db,
      to,
      part.map(({ subject }) => subject),
    );
    const contacts = part
      .map(({ subject, packed }) => ({ userId: userIds.get(subject), ...unpack(catalog, packed) }))
      .filter(({ userId }) => userId);
    const appIds = await appsFor(
      db,
      to,
      contacts.map(({ app }) => app.id),
    );
    const facts = sql`
      store_contacts(${to.clientId}, ${to.sourceId},
        ${contacts.map(({ userId }) => userId)}, ${contacts.map(({ day }) => dateOf(day))},
        ${contacts.map(({ app }) => appIds.get(app.id))}, ${contacts.map(({ code }) => code)})`;
    await raiseAlerts(db, to.clientId, facts, to.cause);
  });
}

export function storeObservations(to: Destination, subjects: Subject[]): Promise<void> {
  const all = subjects.flatMap((subject) => subject.observations.map((observation) => ({ subject, ...observation })));
  return writeInParts(to, all, ROWS_PER_STEP, async (db, part) => {
    const userIds = await usersFor(
      db,
      to,
      part.map(({ subject }) => subject),
    );
    const rows = part.map((row) => ({ ...row, user_id: userIds.get(row.subject) }));
    const types = { user_id: 'uuid', catalog_app_id: 'uuid', reported_on: 'date', last_possible_use: 'date' };
    await db.rows(sql`
      INSERT INTO vendor_observations AS stored (client_id, source_id, user_id, catalog_app_id, reported_on, last_possible_use)
      SELECT ${to.clientId}, ${to.sourceId}, user_id, catalog_app_id, max(reported_on), max(last_possible_use)
      FROM ${unnest('given', rows, types)} WHERE user_id IS NOT NULL GROUP BY user_id, catalog_app_id
      ${KEEP_LATEST_OBSERVATION}`);
  });
}

/** Contacts with no person discover their App, and are in no total. */
export function storeTraffic(to: Destination, catalog: Catalog, traffic: Set<number>): Promise<void> {
  return writeInParts(to, [...traffic], ROWS_PER_STEP, async (db, part) => {
    const contacts = part.map((packed) => unpack(catalog, packed));
    const appIds = await appsFor(
      db,
      to,
      contacts.map(({ app }) => app.id),
    );
    const rows = contacts.map(({ app, day, code }) => ({ app_id: appIds.get(app.id), day: dateOf(day), code }));
    await db.rows(sql`
      INSERT INTO app_evidence AS stored (client_id, app_id, source_id, kind, last_unattributed_date)
      SELECT ${to.clientId}, app_id, ${to.sourceId}, code, max(day)
      FROM ${unnest('given', rows, { app_id: 'uuid', day: 'date', code: 'smallint' })} GROUP BY app_id, code
      ON CONFLICT (app_id, source_id, kind) DO UPDATE SET
        last_unattributed_date = greatest(stored.last_unattributed_date, excluded.last_unattributed_date)`);
    const facts = sql`usage_facts(${to.clientId}, ARRAY(
      SELECT (NULL, 0, app_id, day, 0, 1)::usage_change FROM ${unnest('given', rows, { app_id: 'uuid', day: 'date' })}), true)`;
    await raiseAlerts(db, to.clientId, facts, to.cause);
  });
}
