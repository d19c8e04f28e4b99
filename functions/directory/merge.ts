import sql, { raw } from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { actorId, liveIds, requireRecords, updateRecord, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { invalidField } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { id } from '../../shared/http/fields.ts';
import { ok } from '../../shared/http/responses.ts';
import { orJob, runAsJob } from '../../shared/jobs/in-request.ts';
import { mergeUsers } from '../../shared/jobs/kinds/remove-user.ts';
import { KEEP_LATEST_OBSERVATION, WIDEN_GRANT } from '../../shared/usage/evidence-conflicts.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { claimUser, retireUser } from './retire-user.ts';
import { findUser, User } from './user.ts';

/** Gives `into` the keys, departments, seats, devices and apps of `from`. */
async function copyLinks(db: Db, clientId: string, from: string, into: string): Promise<void> {
  const actor = actorId(db);
  await db.rows(sql`
    WITH departments AS (
      INSERT INTO user_departments (client_id, user_id, department_id, created_by_id, updated_by_id)
      SELECT client_id, ${into}, department_id, ${actor}, ${actor} FROM user_departments WHERE user_id = ${from}
      ON CONFLICT DO NOTHING
    ), seats AS (
      INSERT INTO app_seats AS seat (client_id, app_id, user_id, kept_reason, source_id, created_by_id, updated_by_id)
      SELECT client_id, app_id, ${into}, kept_reason, source_id, ${actor}, ${actor} FROM app_seats WHERE user_id = ${from}
      ON CONFLICT (app_id, user_id) DO UPDATE SET kept_reason = coalesce(seat.kept_reason, excluded.kept_reason)
    ), devices AS (
      INSERT INTO user_devices AS link (client_id, user_id, device_id, last_seen_at)
      SELECT client_id, ${into}, device_id, last_seen_at FROM user_devices WHERE user_id = ${from}
      ON CONFLICT (device_id, user_id) DO UPDATE SET last_seen_at = greatest(link.last_seen_at, excluded.last_seen_at)
    ), aliases AS (
      UPDATE user_aliases SET user_id = ${into}, updated_at = now(), updated_by_id = ${actor} WHERE user_id = ${from}
    )
    INSERT INTO user_aliases (client_id, user_key, user_id, created_by_id, updated_by_id)
    SELECT client_id, user_key, ${into}, ${actor}, ${actor} FROM users WHERE id = ${from}`);
  await updateRecords(db, tables.apps, sql`client_id = ${clientId} AND owner_id = ${from}`, { owner_id: into });
  const latest = ['last_desktop_activity_at', 'last_web_activity_at'].map((column) => [
    column,
    sql`(SELECT max(${raw(column)}) FROM users WHERE id IN (${from}, ${into}))`,
  ]);
  await updateRecord(db, tables.users, into, { ...Object.fromEntries(latest), created_by_source_id: null });
}

/** Gives `into` what directories, vendors and alerts have said of `from`. */
async function moveEvidence(db: Db, from: string, into: string): Promise<void> {
  await db.rows(sql`
    WITH accounts AS (
      UPDATE directory_accounts SET user_id = ${into} WHERE user_id = ${from}
    ), raised AS (
      UPDATE alerts alert SET user_id = ${into}::uuid, fact = replace(fact, ${from}::text, ${into}::text)
      WHERE user_id = ${from}::uuid AND NOT EXISTS (
        SELECT FROM alerts WHERE user_id = ${into} AND fact = replace(alert.fact, ${from}::text, ${into}::text))
    ), observations AS (
      INSERT INTO vendor_observations AS stored
      SELECT client_id, source_id, ${into}, catalog_app_id, reported_on, last_possible_use
      FROM vendor_observations WHERE user_id = ${from} ${KEEP_LATEST_OBSERVATION}
    )
    INSERT INTO app_grants AS stored
      (client_id, source_id, external_app_id, app_name, app_id, user_id, kind, scopes, reaches_mail, reaches_files, created_at)
    SELECT client_id, source_id, external_app_id, app_name, app_id, ${into}, kind, scopes, reaches_mail, reaches_files, created_at
    FROM app_grants WHERE user_id = ${from}
    ON CONFLICT (source_id, external_app_id, user_id) DO UPDATE SET ${WIDEN_GRANT}`);
}

export const mergeUser = endpoint({
  name: 'mergeUser',
  method: 'POST',
  path: '/v2/clients/{client_id}/users/{user_id}/merge',
  allow: allow.writers,
  summary: 'Merge another user into this one',
  description:
    "For two users who are one person. This one gains the other's usage, heartbeats, departments, seats, devices and apps, " +
    "and keeps the other's key as an alias for later reports and imports. The other is gone for good. " +
    'If the usage takes more than about 20 seconds to move, that goes on as a job.',
  body: z.strictObject({ user_id: id.describe('The user who is folded in.') }),
  response: orJob(ok(User)),
  async handle(request) {
    const {
      db,
      client,
      params: { user_id: into },
      body: { user_id: from },
    } = request;
    await lockUsage(db, client.id);
    await requireRecords(db, tables.users, [into, from]);
    if (from === into) throw invalidField('user_id', 'must be another user than the one in the path');
    // Heartbeats lock users in the order of their ids, and so must this.
    await liveIds(db, tables.users, [into, from], { lock: true });
    await claimUser(db, from);
    await request.audit({ id: into, merged_user_id: from });

    await copyLinks(db, client.id, from, into);
    await moveEvidence(db, from, into);
    await retireUser(db, client.id, from, into);
    return runAsJob(request, mergeUsers, { user_id: from, heir_id: into }, (later) => findUser(later, into));
  },
});
