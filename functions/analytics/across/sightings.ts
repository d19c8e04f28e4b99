// Where apps were seen in a period, over all of the caller's clients. Row-level security leaves only those.
import sql, { empty, type Sql } from 'sql-template-tag';
import { rangeFields } from '../../../shared/analytics/period.ts';
import { appTotalRows } from '../../../shared/analytics/range-rows.ts';
import type { DateRange } from '../../../shared/calendar.ts';
import { idFilter } from '../../../shared/http/fields.ts';

export const acrossFields = { ...rangeFields, client_ids: idFilter('Only these clients.') };

/** Of app_evidence. Only the first and last days of traffic without a person are kept, so it counts for all between. */
function trafficMeets({ start, end }: DateRange): Sql {
  return sql`last_unattributed_date >= ${start} AND coalesce(first_unattributed_date <= ${end}, true)`;
}

/**
 * One row for each App that people used in the range, or that traffic without a person showed:
 * (app_id, client_id, catalog_app_id, is_approved, is_prohibited, unique_users, active_time_ms, session_count).
 * `andClients` narrows the clients, as `c`.
 */
export function sightings(range: DateRange, andClients: Sql, catalogAppIds?: string[]): Sql {
  const isWanted = catalogAppIds ? sql`catalog_app_id = ANY (${catalogAppIds}::uuid[])` : sql`true`;
  const andHasWanted = catalogAppIds ? sql`AND id IN (SELECT client_id FROM apps WHERE ${isWanted})` : empty;
  const andWanted = catalogAppIds ? sql`AND array_position(client.app_ids, application_id) > 0` : empty;
  return sql`
    WITH client AS MATERIALIZED (
      SELECT id, (SELECT coalesce(max(bit_index) + 1, 1) FROM users WHERE client_id = c.id) AS width,
             ${catalogAppIds ? sql`ARRAY(SELECT id FROM apps WHERE client_id = c.id AND ${isWanted})` : sql`NULL`} AS app_ids
      FROM clients c WHERE NOT is_deleted ${andClients} ${andHasWanted})
    SELECT seen.*
    FROM client
    CROSS JOIN LATERAL (
      SELECT a.id AS app_id, a.client_id, a.catalog_app_id, a.is_approved, a.is_prohibited,
             coalesce(used.users, 0) AS unique_users, coalesce(used.active_ms, 0) AS active_time_ms,
             coalesce(used.session_count, 0) AS session_count
      FROM (SELECT * FROM apps WHERE client_id = client.id AND ${isWanted}) a
      FULL JOIN (
        SELECT application_id, bit_count(bit_or(widen(users, client.width))) AS users,
               sum(active_ms)::bigint AS active_ms, sum(session_count)::bigint AS session_count
        FROM (${appTotalRows(sql`client.id`, range, andWanted)}) part GROUP BY application_id) used
        -- A full join can only hash or merge, so no estimate can make it add up the usage again for each App.
        ON used.application_id = a.id
      WHERE used.application_id IS NOT NULL
         OR a.id IN (SELECT app_id FROM app_evidence WHERE client_id = client.id AND ${trafficMeets(range)})
      OFFSET 0) seen`;
}
