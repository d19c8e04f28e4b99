// What each kind of export holds.
import { hash } from 'node:crypto';
import sql from 'sql-template-tag';
import { loadApps, loadScope } from '../../../shared/analytics/scope.ts';
import {
  sortedUtilization,
  utilizationColumns,
  utilizationSortFields,
} from '../../../shared/analytics/utilization-csv.ts';
import { csvCells, csvHeader, csvText, LINE_END } from '../../../shared/csv.ts';
import { andIf } from '../../../shared/db/fragments.ts';
import type { Db } from '../../../shared/db/session.ts';
import type { ExportRequest } from '../../../shared/exports/request.ts';

/** Where a file of usage reports stands. */
export interface Place {
  /** The file is of the users who existed then. */
  begunAt: string;
  /** A hash of their ids. */
  people: string;
  usersDone: number;
  userCount: number;
}

/** Whole lines of a file, and how many of them are rows. */
interface Chunk {
  bytes: Buffer[];
  rowCount: number;
  /** Set where another run could go on. */
  place?: Place;
}

type Contents = (db: Db, clientId: string, request: ExportRequest, from?: Place) => AsyncGenerator<Chunk>;

/** To go on would keep an erased person in the file, or count a merged one twice or not at all. */
export class PeopleChanged extends Error {
  override message = "The export's people have changed, so it starts again";
}

async function* utilization(db: Db, clientId: string, request: ExportRequest): AsyncGenerator<Chunk> {
  const sort_by = utilizationSortFields.sort_by.parse(request.sort_by);
  const rows = await sortedUtilization(db, clientId, { ...request, sort_by });
  yield { bytes: [Buffer.from(csvText(utilizationColumns, rows))], rowCount: rows.length };
}

const USAGE_COLUMNS = [
  'activity_date',
  ...['user_id', 'user_key', 'username'],
  ...['app_id', 'canonical_name'],
  ...['active_time_ms', 'session_count'],
];

/** Stands for the cells that name the user and the app. No date or number holds it. */
const NAMES = '|';

/** One user's lines for one app. Postgres joins them, because an object for each row would swell the heap. */
interface AppLines {
  app_id: string;
  lines: string;
  count: number;
}

/** Writes bytes, not strings: with that much garbage, V8 would grow its young generation by over 100 MB. */
function withNames({ lines, count }: AppLines, names: Buffer): Buffer {
  const bytes = Buffer.alloc(lines.length + count * (names.length - NAMES.length));
  const mark = NAMES.charCodeAt(0);
  for (let from = 0, to = 0; from < lines.length; from++) {
    const ascii = lines.charCodeAt(from);
    if (ascii === mark) to += names.copy(bytes, to);
    else bytes[to++] = ascii;
  }
  return bytes;
}

/** A query for each user keeps memory flat without a cursor, which would pin an RDS Proxy connection. */
async function* usageReports(db: Db, clientId: string, request: ExportRequest, from?: Place): AsyncGenerator<Chunk> {
  const scope = await loadScope(db, clientId, request.department_ids);
  const apps = await loadApps(scope, request);
  const appCells = new Map(apps.map(({ app }) => [app.id, csvCells([app.id, app.canonical_name])]));
  const { begunAt } = from ?? (await db.one<Pick<Place, 'begunAt'>>(sql`SELECT clock_timestamp()::text AS "begunAt"`));
  const users = await db.rows<{ id: string; user_key: string; username: string }>(sql`
    SELECT id, user_key, username FROM users
    WHERE client_id = ${clientId} AND NOT is_deleted AND created_at <= ${begunAt}
      ${andIf(scope.members, ({ userIds }) => sql`id = ANY (${userIds}::uuid[])`)}
    ORDER BY id`);
  const people = hash('sha256', users.map((user) => user.id).join());
  if (from && from.people !== people) throw new PeopleChanged();

  if (!from) yield { bytes: [Buffer.from(csvHeader(USAGE_COLUMNS))], rowCount: 0 };
  for (const [at, user] of users.entries().drop(from?.usersDone ?? 0)) {
    const userCells = csvCells([user.id, user.user_key, user.username]);
    const used = await db.rows<AppLines>(sql`
      SELECT application_id AS app_id, count(*), string_agg(
        concat_ws(',', activity_date, ${NAMES}::text, total_active_ms, total_session_count) || ${LINE_END},
        '' ORDER BY activity_date) AS lines
      FROM app_usage_reports
      WHERE client_id = ${clientId} AND user_id = ${user.id}
        AND activity_date BETWEEN ${request.start_date} AND ${request.end_date}
      GROUP BY application_id ORDER BY application_id`);
    const wanted = used.filter((usage) => appCells.has(usage.app_id));
    yield {
      bytes: wanted.map((usage) => withNames(usage, Buffer.from(`${userCells},${appCells.get(usage.app_id)}`))),
      rowCount: wanted.reduce((sum, usage) => sum + usage.count, 0),
      place: { begunAt, people, usersDone: at + 1, userCount: users.length },
    };
  }
}

export const CONTENTS: Record<ExportRequest['kind'], Contents> = { utilization, usage_reports: usageReports };
