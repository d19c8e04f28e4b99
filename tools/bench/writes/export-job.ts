// The memory of a large export, written to the local S3.
import sql from 'sql-template-tag';
import { type Cell, figure, table, verdict } from '../markdown.ts';
import { YEAR } from '../reads/case.ts';
import type { Bench, Section } from '../section.ts';
import { step } from '../timing.ts';
import { DEPLOYED_MB, describeQuarters, durationOf, MB, type Memory, runWorker, workerLog } from './worker.ts';

const TARGET_ROWS = 5_000_000;
const LIMIT_MB = 256;
/** Flat: the second half's peak is at most this many times the first half's. */
const MAX_GROWTH = 1.15;
const LAMBDA_SIZES_MB = [DEPLOYED_MB, LIMIT_MB];

interface Extent {
  start: string;
  rowCount: number;
}

/** The shortest range up to the last day that holds the target's rows, or else the whole year. */
async function chooseExtent({ owner, large }: Bench): Promise<Extent> {
  const { rows } = await owner.query<Extent>(sql`
    SELECT activity_date::text AS start, sum(count(*)) OVER (ORDER BY activity_date DESC)::integer AS "rowCount"
    FROM app_usage_reports WHERE client_id = ${large.id} AND activity_date >= ${YEAR[0].start}
    GROUP BY activity_date ORDER BY activity_date DESC`);
  return rows.find(({ rowCount }) => rowCount >= TARGET_ROWS) ?? (rows.at(-1) as Extent);
}

async function runExport(bench: Bench, { start, rowCount }: Extent, sizeMb: number): Promise<Memory> {
  const { owner, api, large, partnerId } = bench;
  // Not through the API, whose message the stack's own worker would take.
  const request = { kind: 'usage_reports', start_date: start, end_date: YEAR[0].end };
  const { rows } = await owner.query(
    sql`INSERT INTO export_jobs (client_id, request) VALUES (${large.id}, ${request}) RETURNING id`,
  );
  const job_id = rows[0].id;
  const memory = await runWorker(bench, { job_id, client_id: large.id, partner_id: partnerId, kind: 'export' }, sizeMb);

  const job = await api.request<{ status: string; row_count: number | null }>(
    'GET',
    `/clients/${large.id}/analytics/exports/${job_id}`,
  );
  if (job.row_count === rowCount) return memory;
  throw new Error(
    `The export is ${job.status} with ${job.row_count ?? 0} of ${rowCount} rows. See ${workerLog(bench)}`,
  );
}

function row(sizeMb: number, rowCount: number, memory: Memory): Cell[] {
  const { samples, peak } = memory;
  const duration = durationOf(memory);
  const firstHalf = Math.max(...samples.filter(({ ms }) => ms <= duration / 2).map(({ rss }) => rss));
  const isMet = rowCount < TARGET_ROWS ? undefined : peak < LIMIT_MB * MB && peak <= MAX_GROWTH * firstHalf;
  return [
    '`export`',
    `${figure(sizeMb)} MB`,
    figure(rowCount),
    `${figure(duration / 1000, 1)} s`,
    describeQuarters(memory),
    `${figure(peak / MB)} MB`,
    `flat and under ${LIMIT_MB} MB at ${figure(TARGET_ROWS)} rows`,
    verdict(isMet),
  ];
}

async function run(bench: Bench): Promise<string[]> {
  const extent = await chooseExtent(bench);
  const rows = [];
  for (const sizeMb of LAMBDA_SIZES_MB) {
    rows.push(
      row(sizeMb, extent.rowCount, await step(`export in ${sizeMb} MB`, () => runExport(bench, extent, sizeMb))),
    );
  }
  return [
    `A \`usage_reports\` job, with the heap limits of a Lambda of each size. Flat means that the peak is at most ${MAX_GROWTH}x that of the first half.`,
    table(
      [
        'Case',
        'Lambda',
        'Rows',
        'Time',
        'RSS at the start and each quarter of the time',
        'Peak RSS',
        'Target',
        'Result',
      ],
      rows,
    ),
  ];
}

export const exportJob: Section = { title: 'Export', cases: ['export'], run };
