// The import of a large DNS log, beside only parsing it.
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';
import sql from 'sql-template-tag';
import { uploadLogs } from '../../../cli/remote/send-logs.ts';
import type { LogImport, LogImportRequest } from '../../../shared/log-imports/job.ts';
import { figure, table, times, verdict } from '../markdown.ts';
import { TARGET_LOG_MEGABYTES } from '../options.ts';
import type { Bench, Section } from '../section.ts';
import { elapsed, step } from '../timing.ts';
import { scratchClient } from '../writes/scratch-client.ts';
import { DEPLOYED_MB, describeQuarters, durationOf, MB, type Memory, runWorker, workerLog } from '../writes/worker.ts';
import { DAYS, type DnsLog, PEOPLE, writeDnsLog } from './dns-log.ts';

const LIMIT_MB = 300;
const MAX_SLOWDOWN = 2;

async function parseOnly(path: string, { rows }: DnsLog): Promise<void> {
  let parsed = 0;
  await pipeline(
    createReadStream(path),
    parse().on('data', () => parsed++),
  );
  if (parsed !== rows) throw new Error(`csv-parse found ${parsed} of ${rows} rows`);
}

async function importLog(bench: Bench, path: string, log: DnsLog): Promise<Memory> {
  const { api, owner, partnerId } = bench;
  await using client = await scratchClient(bench);
  const uploads = await uploadLogs(api, client.id, [{ path, name: 'dns.csv', size_bytes: log.bytes }]);
  const files = uploads.map((upload) => ({ ...upload, size_bytes: log.bytes }));
  const request: LogImportRequest = { files, map: [], timezone: 'UTC', dry_run: false };
  // Not through the API, whose message the stack's own worker would take.
  const [{ id }] = (
    await owner.query(
      sql`INSERT INTO jobs (client_id, kind, request) VALUES (${client.id}, 'import_log', ${request}) RETURNING id`,
    )
  ).rows;
  const memory = await runWorker(
    bench,
    { job_id: id, client_id: client.id, partner_id: partnerId, kind: 'import_log' },
    DEPLOYED_MB,
  );

  const job = await api.request<LogImport>('GET', `/clients/${client.id}/log-imports/${id}`);
  const rows = job.result?.tally.rows ?? 0;
  if (rows !== log.rows)
    throw new Error(`The import is ${job.status} with ${rows} of ${log.rows} rows. See ${workerLog(bench)}`);
  const [{ sessions }] = (
    await owner.query(
      sql`SELECT sum(total_session_count)::integer AS sessions FROM app_usage_reports WHERE client_id = ${client.id}`,
    )
  ).rows;
  if (sessions !== log.sessions) bench.fail(`The log holds ${log.sessions} sessions, but ${sessions} are stored`);
  return memory;
}

async function run(bench: Bench): Promise<string[]> {
  const path = join(bench.folder, 'dns.csv');
  using cleanUp = new DisposableStack();
  cleanUp.defer(() => rmSync(path, { force: true }));
  const log = await step('Generating the log', () => writeDnsLog(path, bench.logMegabytes, bench.seed));
  const parseMs = await step('Parsing it', () => elapsed(() => parseOnly(path, log)));
  const memory = await step('Uploading and importing it', () => importLog(bench, path, log));

  const slowdown = durationOf(memory) / parseMs;
  const isMet =
    bench.logMegabytes < TARGET_LOG_MEGABYTES ? undefined : memory.peak < LIMIT_MB * MB && slowdown <= MAX_SLOWDOWN;
  const cells = {
    Case: '`logs`',
    File: `${figure(log.bytes / 1e6)} MB`,
    Rows: figure(log.rows),
    Sessions: figure(log.sessions),
    Import: `${figure(durationOf(memory) / 1000, 1)} s`,
    'Only parsing': `${figure(parseMs / 1000, 1)} s`,
    Ratio: times(slowdown),
    'RSS at the start and each quarter of the time': describeQuarters(memory),
    'Peak RSS': `${figure(memory.peak / MB)} MB`,
    Target: `under ${LIMIT_MB} MB and ${MAX_SLOWDOWN}x at ${figure(TARGET_LOG_MEGABYTES)} MB`,
    Result: verdict(isMet),
  };
  return [
    `An Umbrella DNS log of ${PEOPLE} people over ${DAYS} days. The worker reads it from the local S3 and stores it, with the heap limits of the deployed Lambda. The peer is csv-parse, reading the file from disk.`,
    table(Object.keys(cells), [Object.values(cells)]),
  ];
}

export const logs: Section = { title: 'Log import', cases: ['logs'], run };
