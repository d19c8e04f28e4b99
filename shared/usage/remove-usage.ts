import sql, { empty, join, raw, type Sql } from 'sql-template-tag';
import { unnest } from '../db/fragments.ts';
import type { Db } from '../db/session.ts';
import { userSetWidth } from './people.ts';

const width = sql`(SELECT bits FROM width)`;
const sums = sql`sum(active_ms) AS active_ms, sum(session_count) AS session_count`;

/** Two steps of a WITH: rows that lose all they have are deleted, and the others shrink. */
function shrink(clientId: string, table: string, loss: string, key: string[], clear?: Sql): Sql {
  const total = table === 'app_usage_reports' ? 'total_' : '';
  const [ms, sessions] = [raw(`${total}active_ms`), raw(`${total}session_count`)];
  const matches = sql`stored.client_id = ${clientId} AND ${raw(key.map((name) => `stored.${name} = loss.${name}`).join(' AND '))}`;
  const emptied = sql`(stored.${ms}, stored.${sessions}) = (loss.active_ms, loss.session_count)`;
  return sql`
    ${raw(`${table}_deleted`)} AS (DELETE FROM ${raw(table)} stored USING ${raw(loss)} loss WHERE ${matches} AND ${emptied}),
    ${raw(`${table}_shrunk`)} AS (
      UPDATE ${raw(table)} stored
      SET ${ms} = stored.${ms} - loss.active_ms, ${sessions} = stored.${sessions} - loss.session_count
        ${clear ? sql`, ${clear}` : empty}
      FROM ${raw(loss)} loss WHERE ${matches} AND NOT ${emptied})`;
}

/** Whether a user or a day leaves an app's month depends on the rest of that month, so it is summed from its days. */
async function resumAppMonths(
  db: Db,
  clientId: string,
  months: { application_id: string; month: string }[],
): Promise<void> {
  const touched = unnest('touched', months, { application_id: 'uuid', month: 'date' });
  await db.rows(sql`
    DELETE FROM usage_app_months WHERE client_id = ${clientId} AND (application_id, month) IN (SELECT * FROM ${touched})`);
  await db.rows(sql`
    INSERT INTO usage_app_months (client_id, application_id, month, days, users, active_ms, session_count)
    SELECT client_id, d.application_id, month, bit_or(day_bit(day)), bit_or(widen(users, ${userSetWidth(clientId)})), ${sums}
    FROM ${touched} JOIN usage_app_days d ON d.application_id = touched.application_id AND month_of(day) = month
    WHERE client_id = ${clientId} GROUP BY 1, 2, 3`);
}

/**
 * Takes a SELECT of (user_id, application_id, day, active_ms, session_count) out of app_usage_reports and every
 * rollup. The caller holds the usage lock, and sees to the ledger.
 */
export async function removeUsage(db: Db, clientId: string, removed: Sql): Promise<void> {
  const steps = [
    shrink(clientId, 'app_usage_reports', 'report_loss', ['user_id', 'application_id', 'activity_date']),
    shrink(
      clientId,
      'usage_user_months',
      'user_loss',
      ['user_id', 'month', 'application_id'],
      sql`days = stored.days & ~coalesce(loss.days, 0)`,
    ),
    shrink(
      clientId,
      'usage_app_days',
      'day_loss',
      ['day', 'application_id'],
      sql`users = coalesce(widen(stored.users, ${width}) & ~loss.users, stored.users)`,
    ),
  ];
  const months = await db.rows<{ application_id: string; month: string }>(sql`
    WITH width AS (SELECT ${userSetWidth(clientId)} AS bits),
    report_loss AS (
      SELECT loss.*, u.bit_index, (total_active_ms, total_session_count) = (active_ms, session_count) AS is_whole
      FROM (SELECT user_id, application_id, day AS activity_date, ${sums} FROM (${removed}) removed GROUP BY 1, 2, 3) loss
      JOIN app_usage_reports r USING (user_id, application_id, activity_date) JOIN users u ON u.id = loss.user_id
      WHERE r.client_id = ${clientId}),
    user_loss AS (
      SELECT user_id, month_of(activity_date) AS month, application_id, ${sums},
             bit_or(day_bit(activity_date)) FILTER (WHERE is_whole) AS days
      FROM report_loss GROUP BY 1, 2, 3),
    day_loss AS (
      SELECT activity_date AS day, application_id, ${sums}, bit_or(user_bit(bit_index, ${width})) FILTER (WHERE is_whole) AS users
      FROM report_loss GROUP BY 1, 2),
    ${join(steps)}
    SELECT DISTINCT application_id, month FROM user_loss`);
  await resumAppMonths(db, clientId, months);
}

/** One user's rows of app_usage_reports, in the form that removeUsage takes. */
export function usageOfUser(clientId: string, userId: string): Sql {
  return sql`
    SELECT user_id, application_id, activity_date AS day, total_active_ms AS active_ms, total_session_count AS session_count
    FROM app_usage_reports WHERE client_id = ${clientId} AND user_id = ${userId}`;
}
