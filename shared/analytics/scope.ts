// Which users and apps a question is about. Departments, approval and categories are read now, never from a rollup.
import sql, { empty, type Sql } from 'sql-template-tag';
import type { DateRange } from '../calendar.ts';
import { andIf } from '../db/fragments.ts';
import { requireRecords } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { idFilter } from '../http/fields.ts';
import {
  type AppFilters,
  type AppRef,
  andAppFilters,
  appFilterFields,
  appRefColumns,
  appsWithCatalog,
} from '../resources/app.ts';
import { AI_CATEGORY_ID, inCategories } from '../resources/catalog.ts';

export const departmentFields = {
  department_ids: idFilter('Only the usage of people who are now in any of these departments.'),
};

export const scopeFields = { ...departmentFields, ...appFilterFields };

export interface UsageScope {
  db: Db;
  clientId: string;
  /** All of the client's users, whatever the departments. */
  userCount: number;
  /** The length that sets of users are brought to. */
  width: number;
  /** From the client's first day with usage to its last, if it has any. */
  history?: DateRange;
  /** The months that have digests. */
  digested?: string[];
  /** Set when departments narrow the usage. */
  members?: { departmentIds: string[]; userIds: string[]; mask: Sql };
  /** Set when only these apps' usage need be read. */
  appIds?: string[];
}

export async function loadScope(db: Db, clientId: string, departmentIds: string[] | undefined): Promise<UsageScope> {
  const { start, end, ...facts } = await db.one<Pick<UsageScope, 'userCount' | 'width' | 'digested'> & DateRange>(sql`
    SELECT user_count AS "userCount", width, first_day AS start, last_day AS end, digested FROM describe_usage(${clientId})`);
  const scope = { db, clientId, ...facts, history: start ? { start, end } : undefined };
  const { width } = scope;
  if (!departmentIds) return scope;

  const { userIds, mask } = await db.one<{ userIds: string[]; mask: string }>(sql`
    SELECT coalesce(json_agg(id), '[]') AS "userIds", coalesce(bit_or(user_bit(bit_index, ${width})), widen(B'0', ${width})) AS mask
    FROM users WHERE id IN (
      SELECT user_id FROM department_members WHERE client_id = ${clientId} AND department_id = ANY (${departmentIds}::uuid[]))`);
  return { ...scope, members: { departmentIds, userIds, mask: sql`${mask}::varbit` } };
}

/** The scope of a question about one app, which must exist. */
export async function loadAppScope(
  db: Db,
  clientId: string,
  appId: string,
  departmentIds: string[] | undefined,
): Promise<UsageScope> {
  await requireRecords(db, tables.apps, [appId]);
  return { ...(await loadScope(db, clientId, departmentIds)), appIds: [appId] };
}

/** A rollup row's `users`, cut down to the scope. */
export function usersInScope({ width, members }: UsageScope): Sql {
  return sql`(widen(users, ${width}) ${members ? sql`& ${members.mask}` : empty})`;
}

/** Keeps the rollup rows that have a user in scope. */
export function andUsedInScope(scope: UsageScope): Sql {
  return scope.members ? sql`AND bit_count(${usersInScope(scope)}) > 0` : empty;
}

export interface ScopedApp {
  app: AppRef;
  isAi: boolean;
}

type AppRow = AppRef & { is_ai: boolean };

function scopedApp({ is_ai, ...app }: AppRow): ScopedApp {
  return { app, isAi: is_ai };
}

export async function describeApps(db: Db, ids: string[]): Promise<ScopedApp[]> {
  return (await db.call<AppRow[]>(sql`describe_apps(${ids}, ${AI_CATEGORY_ID})`)).map(scopedApp);
}

/** The client's apps that pass the app filters. */
export async function loadApps(
  { db, clientId, appIds }: Pick<UsageScope, 'db' | 'clientId' | 'appIds'>,
  filters: AppFilters,
  more: Sql = empty,
): Promise<ScopedApp[]> {
  const rows = await db.rows<AppRow>(sql`
    SELECT ${appRefColumns}, ${inCategories([AI_CATEGORY_ID])} AS is_ai FROM ${appsWithCatalog}
    WHERE a.client_id = ${clientId} ${andIf(appIds, (ids) => sql`a.id = ANY (${ids}::uuid[])`)} ${andAppFilters(filters)} ${more}`);
  return rows.map(scopedApp);
}

/** Whether some of the client's apps may fail the filters. Otherwise a question need not load them all. */
export function filtersApps(filters: AppFilters): boolean {
  return Object.keys(appFilterFields).some((name) => filters[name as keyof AppFilters] !== undefined);
}

/** Beyond this many apps, reading all of a client's rollup rows is quicker than picking theirs out. */
export const FEW_APPS = 150;

/** The scope for reading these apps' usage. It may yield other apps' too. */
export function narrowTo(scope: UsageScope, appIds: string[] | undefined): UsageScope {
  return appIds && appIds.length <= FEW_APPS ? { ...scope, appIds } : scope;
}

export function idsOf(apps: ScopedApp[]): string[] {
  return apps.map(({ app }) => app.id);
}
