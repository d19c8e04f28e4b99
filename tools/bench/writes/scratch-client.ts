import sql, { raw } from 'sql-template-tag';
import { ROLLUPS } from '../../../shared/usage/rollups.ts';
import { createClient } from '../data/client.ts';
import type { Bench } from '../section.ts';

const TABLES = [...ROLLUPS.map(({ table }) => table), ...['app_usage_reports', 'usage_ledger', 'users'].map(raw)];

/** A client to write to. Its usage goes when it does, so that the next run reads the same tables as this one. */
export async function scratchClient({ api, owner }: Bench): Promise<{ id: string } & AsyncDisposable> {
  const id = await createClient(api, `Writes ${Date.now()}`);
  return {
    id,
    async [Symbol.asyncDispose]() {
      await api.request('DELETE', `/clients/${id}`);
      for (const table of TABLES) {
        await owner.query(sql`DELETE FROM ${table} WHERE client_id = ${id}`);
        await owner.query(sql`VACUUM ${table}`);
      }
    },
  };
}

export interface Report {
  user_key: string;
  activity_date: string;
  url: string;
  active_ms: number;
  session_count: number;
}

/** Throws unless every report is accepted: one that is turned away costs far less. */
export async function postReports(
  api: Bench['api'],
  path: string,
  body: { source?: string; reports: Report[] },
): Promise<void> {
  const answer = await api.request<{ accepted: number; rejected: { message: string }[] }>('POST', path, { body });
  if (answer.accepted === body.reports.length) return;
  const reason = answer.rejected[0]?.message ?? 'the rest matched no app';
  throw new Error(`${path} accepted ${answer.accepted} of ${body.reports.length} reports: ${reason}`);
}

export async function checkStored({ owner, fail }: Bench, clientId: string, reports: Report[]): Promise<void> {
  const sent = `${reports.length} rows of ${reports.reduce((sum, report) => sum + report.active_ms, 0)} ms`;
  const { rows } = await owner.query(sql`
    SELECT count(*) || ' rows of ' || coalesce(sum(total_active_ms), 0) || ' ms' AS stored
    FROM app_usage_reports WHERE client_id = ${clientId}`);
  if (rows[0].stored !== sent) fail(`${sent} were sent, but ${rows[0].stored} are stored`);
}
