import { basename } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import type { LogImport } from '../../shared/log-imports/job.ts';
import { MAX_FILE_MEGABYTES, MAX_FILES } from '../../shared/log-imports/uploads.ts';
import { readableSize, readBytes } from '../importers/read-file.ts';
import { connect } from '../remote/deployment.ts';
import { awaitImport, type LocalLog, uploadLogs } from '../remote/send-logs.ts';
import { clientOption, nonBlank, userPath } from '../terminal/arguments.ts';
import { summariseLogs } from '../terminal/log-summary.ts';
import { printProblem } from '../terminal/output.ts';

const MAX_MAP_MEGABYTES = 1;
const NAMES_SHOWN = 10;

interface Options {
  client: string;
  map?: string;
  year?: number;
  timezone?: string;
  dryRun?: boolean;
}

function year(value: string): number {
  if (/^2\d{3}$/.test(value) && Number(value) >= 2015) return Number(value);
  throw new InvalidArgumentError('It must be a year from 2015 on, such as 2026.');
}

async function describeLogs(paths: string[]): Promise<LocalLog[]> {
  if (paths.length > MAX_FILES)
    throw new Error(`${paths.length} files were named, and an import takes at most ${MAX_FILES}`);
  const logs = [];
  for (const path of paths)
    logs.push({ path, name: basename(path), size_bytes: await readableSize(path, MAX_FILE_MEGABYTES) });
  return logs;
}

// The API checks the map and the zone too, but only after uploads that can take long.

async function readMap(path: string): Promise<string> {
  const bytes = await readBytes(path, MAX_MAP_MEGABYTES);
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') throw new Error(`${path} is a workbook. Save it as "CSV UTF-8"`);
  const { decode } = await import('../../functions/directory/import/file/decode.ts');
  const { readDeviceMap } = await import('../../functions/jobs/log-imports/device-map.ts');
  try {
    const { text } = decode(bytes);
    readDeviceMap(text);
    return text;
  } catch (error) {
    throw new Error(
      (error as Error).message.replace(/^(The file|map)/, () => path).replace(/, or name its encoding.*/, ''),
    );
  }
}

async function checkTimezone(name: string): Promise<void> {
  const { timezone } = await import('../../shared/http/timezone.ts');
  if (!timezone.safeParse(name).success)
    throw new Error('--timezone must be an IANA time zone, such as Europe/Paris or UTC');
}

async function importLogs(paths: string[], options: Options): Promise<void> {
  const { client, year, timezone, dryRun: dry_run } = options;
  const logs = await describeLogs([...new Set(paths.map(userPath))]);
  const map = options.map && (await readMap(options.map));
  if (timezone) await checkTimezone(timezone);

  const api = await connect();
  const body = { uploads: await uploadLogs(api, client, logs), map, year, timezone, dry_run };
  const job = await api.request<LogImport>('POST', `/clients/${client}/log-imports`, { body });
  const result = await awaitImport(api, client, job);
  console.log(summariseLogs(result, client));

  const failed = result.files.filter((file) => file.error !== null);
  for (const [error, same] of Map.groupBy(failed, (file) => file.error)) {
    const names = same.slice(0, NAMES_SHOWN).map((file) => file.name);
    const more = same.length > names.length ? ` and ${same.length - names.length} more` : '';
    printProblem('error', `${names.join(', ')}${more}: ${error}`);
    process.exitCode = 1;
  }
}

export function importLogCommand(): Command {
  return new Command('log')
    .description(
      'Import sign-in logs, DNS, proxy and firewall logs, and Microsoft 365 reports, recognised by their content.',
    )
    .argument('<files...>', `at most ${MAX_FILES} files of ${MAX_FILE_MEGABYTES} MB each, plain or gzip`)
    .addOption(clientOption())
    .option('--map <file>', 'a CSV that gives devices and addresses their people: device,user_key', userPath)
    .option('--year <year>', 'for a log whose times have no year', year)
    .option('--timezone <name>', "for a log whose times have no zone (default: the client's)", nonBlank)
    .option('--dry-run', 'show what would count, and store nothing')
    .action(importLogs);
}
