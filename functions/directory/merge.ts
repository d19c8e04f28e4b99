import sql, { raw } from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { requireRecords, updateRecord, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { invalidField } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { id } from '../../shared/http/fields.ts';
import { ok } from '../../shared/http/responses.ts';
import { addUsageStatement } from '../../shared/usage/add-usage.ts';
import { ACTIVITY_COUNTS, mergeHeartbeats } from '../../shared/usage/heartbeats.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { usageOfUser } from '../../shared/usage/remove-usage.ts';
import { purgeUser } from './erase.ts';
import { findUser, User } from './user.ts';

interface Merge {
  clientId: string;
  from: string;
  into: string;
}

async function copyUsage(db: Db, { clientId, from, into }: Merge): Promise<void> {
  await db.rows(
    addUsageStatement(
      clientId,
      sql`SELECT u.id AS user_id, u.bit_index, application_id, day, active_ms, session_count
          FROM (${usageOfUser(clientId, from)}) theirs, users u WHERE u.id = ${into}`,
    ),
  );
  // A signal's hash holds the key that it was sent under, so the two users' totals cannot collide, now or in a retry.
  const arrays = ['signal_hashes', 'application_ids', 'active_ms', 'session_counts'];
  await db.rows(sql`
    INSERT INTO usage_ledger AS page (client_id, source_id, user_id, activity_date, ${raw(arrays.join(', '))})
    SELECT client_id, source_id, ${into}, activity_date, ${raw(arrays.join(', '))} FROM usage_ledger WHERE user_id = ${from}
    ON CONFLICT (user_id, activity_date, source_id)
    DO UPDATE SET ${raw(arrays.map((name) => `${name} = page.${name} || excluded.${name}`).join(', '))}`);
  await db.rows(
    mergeHeartbeats(
      clientId,
      sql`SELECT device_id, ${into}::uuid, generated_at, ${raw(ACTIVITY_COUNTS.join(', '))} FROM heartbeats WHERE user_id = ${from}`,
    ),
  );
}

async function copyLinks(db: Db, { from, into }: Merge): Promise<void> {
  await db.rows(sql`
    WITH departments AS (
      INSERT INTO user_departments (client_id, user_id, department_id)
      SELECT client_id, ${into}, department_id FROM user_departments WHERE user_id = ${from} ON CONFLICT DO NOTHING
    ), devices AS (
      INSERT INTO user_devices AS link (client_id, user_id, device_id, last_seen_at)
      SELECT client_id, ${into}, device_id, last_seen_at FROM user_devices WHERE user_id = ${from}
      ON CONFLICT (device_id, user_id) DO UPDATE SET last_seen_at = greatest(link.last_seen_at, excluded.last_seen_at)
    ), aliases AS (UPDATE user_aliases SET user_id = ${into} WHERE user_id = ${from})
    INSERT INTO user_aliases (client_id, user_key, user_id) SELECT client_id, user_key, ${into} FROM users WHERE id = ${from}`);
  await updateRecords(db, tables.apps, sql`owner_id = ${from}`, { owner_id: into });
  const latest = ['last_desktop_activity_at', 'last_web_activity_at'].map((column) => [
    column,
    sql`(SELECT max(${raw(column)}) FROM users WHERE id IN (${from}, ${into}))`,
  ]);
  await updateRecord(db, tables.users, into, Object.fromEntries(latest));
}

export const mergeUser = endpoint({
  name: 'mergeUser',
  method: 'POST',
  path: '/v2/clients/{client_id}/users/{user_id}/merge',
  allow: allow.writers,
  summary: 'Merge another user into this one',
  description:
    "For two users who are one person. This one gains the other's usage, heartbeats, departments, devices and apps, " +
    "and keeps the other's key as an alias for later reports and imports. The other is gone for good.",
  body: z.strictObject({ user_id: id.describe('The user who is folded in.') }),
  response: ok(User),
  async handle({ db, client, params, body }) {
    const merge = { clientId: client.id, from: body.user_id, into: params.user_id };
    await lockUsage(db, client.id);
    await requireRecords(db, tables.users, [merge.into, merge.from]);
    if (merge.from === merge.into) throw invalidField('user_id', 'must be another user than the one in the path');
    await copyUsage(db, merge);
    await copyLinks(db, merge);
    await purgeUser(db, client.id, merge.from);
    return findUser(db, merge.into);
  },
});
