// What the licence arithmetic starts from, for one client or for many, in as many queries either way.
import sql, { type Sql } from 'sql-template-tag';
import { rangeOfApps } from '../../../shared/analytics/range-rows.ts';
import { asUserSet, NOBODY, sizeOf, type UserSet, union } from '../../../shared/analytics/user-set.ts';
import type { DateRange } from '../../../shared/calendar.ts';
import { unnest } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import { notFound } from '../../../shared/errors.ts';
import { appsWithCatalog } from '../../../shared/resources/app.ts';
import type { AppType } from '../../../shared/resources/catalog.ts';

/** A client's people, and where each was watched in the period. */
export interface Population extends Record<AppType, UserSet> {
  id: string;
  name: string;
  timezone: string;
  currency: string | null;
  /** The length of its sets. */
  width: number;
  enabled: UserSet;
  /** Those whom a vendor's usage report covers. */
  reported: UserSet;
  /** Enabled, and no guest: those who could be expected to hold a seat. */
  staff: UserSet;
}

export interface SeatedApp {
  id: string;
  client_id: string;
  license_count: number | null;
  license_monthly_cost_cents: number | null;
  renewal_date: string | null;
  /** Where someone must have been watched: the app's type, or each among a suite's members. None if no collector could see it. */
  types: AppType[];
  /** The client's Apps whose use is use of this one: itself, and a suite's members. */
  part_ids: string[];
  holders: number[];
  kept: number[];
  /** Those of whom a vendor's report says that they have used no part of it since the period began. */
  reported_idle: UserSet;
  /** Those who, by such a report, may have used it in the period. */
  reported_busy: UserSet;
}

const setOf = (bits: Sql): Sql => asUserSet(sql`coalesce(${bits}, B'')`);

/** Of the clients, as `c`, that meet a condition. Row-level security leaves only the caller's. */
export function loadPopulations(db: Db, which: Sql, { start, end }: DateRange): Promise<Population[]> {
  return db.rows(sql`
    WITH client AS MATERIALIZED (
      SELECT id, name, timezone, currency, (SELECT coalesce(max(bit_index) + 1, 1) FROM users WHERE client_id = c.id) AS width
      FROM clients c WHERE NOT is_deleted AND ${which})
    SELECT client.*, people.*, watched.*, listed.*
    FROM client
    CROSS JOIN LATERAL (
      SELECT ${setOf(sql`bit_or(user_bit(bit_index, width))`)} AS enabled,
             ${setOf(sql`bit_or(user_bit(bit_index, width)) FILTER (WHERE NOT is_guest)`)} AS staff
      FROM users WHERE client_id = client.id AND is_enabled AND NOT is_deleted) people
    CROSS JOIN LATERAL (
      SELECT ${setOf(sql`bit_or(widen(browser, width))`)} AS browser, ${setOf(sql`bit_or(widen(desktop, width))`)} AS desktop
      FROM usage_watch_days WHERE client_id = client.id AND day BETWEEN ${start} AND ${end}) watched
    CROSS JOIN LATERAL (
      SELECT ${setOf(sql`bit_or(user_bit((SELECT bit_index FROM users WHERE id = user_id), width))`)} AS reported
      FROM (SELECT DISTINCT user_id FROM vendor_observations WHERE client_id = client.id AND reported_on >= ${start}) person) listed`);
}

/** A part that an app lacks is null. Most apps lack all three, and a partner's clients have thousands of apps. */
interface SeatedRow
  extends Pick<SeatedApp, 'id' | 'client_id' | 'license_count' | 'license_monthly_cost_cents' | 'renewal_date'> {
  type: AppType | null;
  members: [type: AppType, appId: string | null][] | null;
  seats: [bitIndex: number, isKept: boolean][] | null;
  reports: [idle: UserSet, busy: UserSet] | null;
}

function toSeatedApp(row: SeatedRow): SeatedApp {
  const { id, client_id, license_count, license_monthly_cost_cents, renewal_date, type, members, seats, reports } = row;
  const ownTypes = type ? [type] : [];
  return {
    id,
    client_id,
    license_count,
    license_monthly_cost_cents,
    renewal_date,
    types: members ? [...new Set(members.map(([memberType]) => memberType))] : ownTypes,
    part_ids: [id, ...(members?.flatMap(([, appId]) => appId ?? []) ?? [])],
    holders: seats?.map(([bitIndex]) => bitIndex) ?? [],
    kept: seats?.filter(([, isKept]) => isKept).map(([bitIndex]) => bitIndex) ?? [],
    reported_idle: reports?.[0] ?? NOBODY,
    reported_busy: reports?.[1] ?? NOBODY,
  };
}

/** The clients' apps, as `a`, that meet a condition. `clients` must have been loaded for the same range. */
export async function loadSeatedApps(
  db: Db,
  clients: Population[],
  which: Sql,
  { start, end }: DateRange,
): Promise<SeatedApp[]> {
  const widest = clients.reduce((most, client) => Math.max(most, client.width), 1);
  const reportedIds = clients.filter((client) => sizeOf(client.reported) > 0).map((client) => client.id);
  const members = sql`
    catalog_suite_members link
    JOIN catalog_applications member ON member.id = link.member_id AND NOT member.is_deleted AND link.suite_id = a.catalog_app_id`;
  const rows = await db.rows<SeatedRow>(sql`
    SELECT a.id, a.client_id, a.license_count, a.license_monthly_cost_cents, a.renewal_date,
      CASE WHEN NOT ca.is_licence_only THEN ca.type END AS type,
      CASE WHEN a.catalog_app_id IN (SELECT suite_id FROM catalog_suite_members) THEN (
        SELECT json_agg(json_build_array(
                 member.type, (SELECT id FROM apps WHERE client_id = a.client_id AND catalog_app_id = member.id)))
        FROM ${members}) END AS members,
      (SELECT json_agg(json_build_array((SELECT bit_index FROM users WHERE id = user_id), kept_reason IS NOT NULL))
       FROM app_seats WHERE app_id = a.id) AS seats,
      CASE WHEN a.client_id = ANY (${reportedIds}::uuid[]) THEN (
        SELECT ARRAY[${setOf(sql`bit_or(user_set) FILTER (WHERE last_use IS NULL OR last_use < ${start})`)},
                     ${setOf(sql`bit_or(user_set) FILTER (WHERE may_have_used)`)}]
        FROM (
          SELECT (SELECT user_bit(bit_index, ${widest}) FROM users WHERE id = user_id) AS user_set,
                 max(last_possible_use) AS last_use, bool_or(last_possible_use BETWEEN ${start} AND ${end}) AS may_have_used
          FROM vendor_observations
          WHERE client_id = a.client_id AND reported_on >= ${start}
            AND catalog_app_id = ANY (a.catalog_app_id || ARRAY(SELECT member.id FROM ${members}))
          GROUP BY user_id) person
        HAVING count(*) > 0) END AS reports
    FROM ${appsWithCatalog}
    WHERE a.client_id = ANY (${clients.map((client) => client.id)}::uuid[]) AND ${which}`);
  return rows.map(toSeatedApp);
}

export interface AppUsers {
  client_id: string;
  app_id: string;
  users: UserSet;
}

/** Who used each of the clients' apps in the range, or each of `appIds`. */
export function loadAppUsers(db: Db, clients: Population[], range: DateRange, appIds?: string[]): Promise<AppUsers[]> {
  return db.rows(sql`
    SELECT client.id AS client_id, used.*
    FROM ${unnest('client', clients, { id: 'uuid', width: 'integer' })}
    CROSS JOIN LATERAL (
      SELECT application_id AS app_id, ${asUserSet(sql`bit_or(widen(users, client.width))`)} AS users
      FROM app_rows(${rangeOfApps({ clientId: sql`client.id`, appIds }, range)}) GROUP BY application_id) used`);
}

/** Gives who used an app, or any member of a suite. */
export function usersOfParts(used: AppUsers[]): (app: SeatedApp) => UserSet {
  const byApp = new Map(used.map((row) => [row.app_id, row.users]));
  return (app) => union(app.part_ids.map((id) => byApp.get(id)).filter((users) => users !== undefined));
}

export interface AppFacts {
  population: Population;
  app: SeatedApp;
  users: UserSet;
}

export async function loadAppFacts(db: Db, clientId: string, appId: string, range: DateRange): Promise<AppFacts> {
  const populations = await loadPopulations(db, sql`id = ${clientId}`, range);
  const [[population], [app]] = [populations, await loadSeatedApps(db, populations, sql`a.id = ${appId}`, range)];
  if (!population || !app) throw notFound('App', appId);
  return { population, app, users: usersOfParts(await loadAppUsers(db, populations, range, app.part_ids))(app) };
}
