// Makes the changes that were planned. The caller has held the usage lock and the people lock since before the plan.
import sql from 'sql-template-tag';
import { unnest } from '../db/fragments.ts';
import { actorId, liveIds, updateRecords } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { ensurePeople, type People } from '../usage/people.ts';
import { replaceMemberships } from './memberships.ts';
import { type Change, findDepartments, newDepartments } from './plan.ts';

type Stored = Change & { id: string };

async function updateUsers(db: Db, changes: Stored[]): Promise<void> {
  const updated = changes.filter((change) => change.action === 'updated' || !change.is_enabled || change.is_guest);
  const ids = updated.map(({ id }) => id);
  const values = updated.map(({ id, username, is_enabled, is_guest }) => [id, { username, is_enabled, is_guest }]);
  const own = sql`${JSON.stringify(Object.fromEntries(values))}::jsonb -> id::text`;
  // Heartbeats lock users in the order of their ids, and so must this.
  await liveIds(db, tables.users, ids, { lock: true });
  await updateRecords(db, tables.users, sql`id = ANY (${ids}::uuid[])`, {
    username: sql`${own} ->> 'username'`,
    is_enabled: sql`(${own} -> 'is_enabled')::boolean`,
    is_guest: sql`(${own} -> 'is_guest')::boolean`,
  });
}

async function addAliases(db: Db, clientId: string, changes: Stored[]): Promise<void> {
  const aliases = changes.flatMap(({ id, new_aliases }) => new_aliases.map((user_key) => ({ user_key, user_id: id })));
  await db.rows(sql`
    INSERT INTO user_aliases (client_id, user_key, user_id, created_by_id, updated_by_id)
    SELECT ${clientId}, user_key, user_id, ${actorId(db)}, ${actorId(db)}
    FROM ${unnest('alias', aliases, { user_key: 'text', user_id: 'uuid' })}`);
}

async function placeInDepartments(db: Db, clientId: string, changes: Stored[]): Promise<void> {
  await db.rows(sql`
    INSERT INTO departments (client_id, name, created_by_id, updated_by_id)
    SELECT ${clientId}, name, ${actorId(db)}, ${actorId(db)} FROM ${unnest('new', newDepartments(changes), { name: 'text' })}
    ON CONFLICT DO NOTHING`);
  const placed = changes.filter((change) => change.departments.length > 0);
  const departments = await findDepartments(
    db,
    clientId,
    placed.flatMap((change) => change.departments.map(({ name }) => name)),
  );
  const memberships = placed.flatMap((change) =>
    // A department that someone deleted a moment ago has no id.
    change.departments
      .flatMap(({ name }) => departments.get(name)?.id ?? [])
      .map((department_id) => ({ user_id: change.id, department_id })),
  );
  await replaceMemberships(
    db,
    clientId,
    placed.map((change) => change.id),
    memberships,
  );
}

export async function applyImport(db: Db, clientId: string, planned: Change[]): Promise<void> {
  const created: People = new Map();
  await ensurePeople(
    db,
    clientId,
    created,
    planned.filter((change) => !change.person),
  );
  // The directory vouches for them, so undoing the source that made them leaves them be.
  await db.rows(sql`
    UPDATE users SET created_by_source_id = NULL
    WHERE id = ANY (${planned.flatMap(({ person }) => person?.id ?? [])}::uuid[]) AND created_by_source_id IS NOT NULL`);

  const changes = planned
    .filter((change) => change.action !== 'unchanged')
    .map((change) => ({ ...change, id: (change.person ?? created.get(change.user_key))?.id as string }));
  await updateUsers(db, changes);
  await addAliases(db, clientId, changes);
  await placeInDepartments(db, clientId, changes);
}
