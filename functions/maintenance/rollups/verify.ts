// Compares the reports and the watched days with the ledger, each rollup with the reports, and the digests with
// what they were made from. Takes no lock and writes nothing.
import type pg from 'pg';
import sql, { empty, join, raw, type Sql } from 'sql-template-tag';
import { userSetWidth } from '../../../shared/usage/people.ts';
import { ROLLUPS } from '../../../shared/usage/rollups.ts';
import {
  type ClientMonth,
  type Position,
  REPORTS,
  reportsFromLedger,
  type UsageTable,
  usageOf,
  WATCHES,
  watchesFromLedger,
  within,
} from './client-months.ts';
import { parseEvent, WalkEvent, type Walked, walk } from './walk.ts';

/** How many rows of one table are wrong in one client-month. */
export interface Damage extends Position {
  table: string;
  missing: number;
  extra: number;
  differing: number;
}

export interface Verified extends Walked {
  damage: Damage[];
}

function differs(column: string): string {
  if (!['users', 'browser', 'desktop'].includes(column)) return `stored.${column} <> expected.${column}`;
  // At the longer of the two widths: cutting a set short could hide a stray bit.
  const width = `greatest(length(stored.${column}), length(expected.${column}))`;
  return `widen(stored.${column}, ${width}) <> widen(expected.${column}, ${width})`;
}

function compare(source: UsageTable, values: string[], expected: Sql, unit: ClientMonth, andWhich = empty): Sql {
  return sql`
    SELECT ${source.table.text}::text AS table,
           count(*) FILTER (WHERE stored.${raw(source.date)} IS NULL)::integer AS missing,
           count(*) FILTER (WHERE expected.${raw(source.date)} IS NULL)::integer AS extra,
           count(*) FILTER (WHERE ${raw(values.map(differs).join(' OR '))})::integer AS differing
    FROM (SELECT * FROM ${source.table} WHERE ${within(source, unit)} ${andWhich}) stored
    FULL JOIN (${expected}) expected USING (${raw(source.key.join(', '))})`;
}

const EDGES: UsageTable = {
  table: raw('digest_edges'),
  key: ['first_day', 'last_day', 'application_id'],
  date: 'first_day',
};
const PEOPLE: UsageTable = { table: raw('digest_people'), key: ['day', 'application_id', 'is_month'], date: 'day' };
const GROUPS: UsageTable = {
  table: raw('digest_groups'),
  key: ['month', 'group_key', 'application_id'],
  date: 'month',
};

/** Only a digest of a department as it is now says whose it is. The daily task deletes the others. */
function compareGroups(unit: ClientMonth): Sql {
  const groups = sql`groups_of_client(${unit.client_id})`;
  const expected = sql`
    SELECT ${unit.month}::date AS month, group_key, made.*
    FROM ${groups}, group_of_month(${unit.client_id}, ${unit.month}, members) made
    WHERE group_key IN (SELECT group_key FROM digest_groups WHERE ${within(GROUPS, unit)})`;
  const andIsCurrent = sql`AND group_key IN (SELECT group_key FROM ${groups})`;
  return compare(GROUPS, ['days', 'running_ms', 'running_sessions'], expected, unit, andIsCurrent);
}

function compareDigests(unit: ClientMonth, width: Sql): Sql[] {
  const month = sql`${unit.client_id}::uuid, ${unit.month}::date`;
  const isDigested = sql`EXISTS (SELECT FROM digested_months WHERE (client_id, month) = (${month}))`;
  const apps = sql`ARRAY(SELECT application_id FROM digest_people WHERE ${within(PEOPLE, unit)} AND is_month)`;
  return [
    compare(
      EDGES,
      ['users', 'day_count', 'active_ms', 'session_count'],
      sql`WITH width AS (SELECT ${width} AS bits) SELECT edge.* FROM width, edges_of_month(${month}, bits) edge WHERE ${isDigested}`,
      unit,
    ),
    compare(
      PEOPLE,
      ['people::text'],
      sql`WITH digested AS (SELECT ${apps} AS apps) SELECT made.* FROM digested, people_of_month(${month}, apps) made WHERE ${isDigested}`,
      unit,
    ),
  ];
}

/** One statement, and so one snapshot: a batch that commits meanwhile is seen in all tables or in none. */
async function verifyMonth(owner: pg.Client, unit: ClientMonth): Promise<Damage[]> {
  const width = userSetWidth(unit.client_id);
  const comparisons = [
    compare(REPORTS, ['total_active_ms', 'total_session_count'], reportsFromLedger(unit), unit),
    compare(WATCHES, ['browser', 'desktop'], watchesFromLedger(unit), unit),
    ...ROLLUPS.map((rollup) =>
      compare(rollup, [...rollup.sets, 'active_ms', 'session_count'], rollup.select(width), unit),
    ),
    ...compareDigests(unit, width),
    compareGroups(unit),
  ];
  const { rows } = await owner.query<Omit<Damage, keyof Position>>(sql`
    WITH usage AS (${usageOf(unit)})
    SELECT * FROM (${join(comparisons, ' UNION ALL ')}) counts WHERE missing + extra + differing > 0 ORDER BY 1`);
  return rows.map((row) => ({ client_id: unit.client_id, month: unit.month, ...row }));
}

export async function verifyRollups(owner: pg.Client, event: unknown, timeLeft: () => number): Promise<Verified> {
  const damage: Damage[] = [];
  const walked = await walk(owner, parseEvent(WalkEvent, event), timeLeft, async (unit) => {
    damage.push(...(await verifyMonth(owner, unit)));
  });
  return { ...walked, damage };
}
