// What closes an import of logs.
import type { Tally } from '../../shared/evidence.ts';
import type { LogFile, LogImportResult } from '../../shared/log-imports/job.ts';
import { formatTable, printable } from './output.ts';

const SHOWN = 20;

const figure = (value: number): string => value.toLocaleString('en-US');
const plural = (value: number, noun: string): string => `${figure(value)} ${noun}${value === 1 ? '' : 's'}`;

function listing(title: string, entries: Tally['apps'], unit = 'Rows'): string[] {
  if (entries.length === 0) return [];
  const rows = entries.slice(0, SHOWN).map(({ name, rows }) => [name, figure(rows)]);
  const more = entries.length > SHOWN ? '\n… and more' : '';
  return [formatTable([{ title }, { title: unit, align: 'right' }], rows) + more];
}

function describeFiles(files: LogFile[]): string {
  const recognised = files.filter((file) => file.format_title !== null);
  const lines = [...Map.groupBy(recognised, (file) => file.format_title)].map(([title, same]) => {
    const rows = same.reduce((sum, file) => sum + file.rows, 0);
    return `Read ${same.length === 1 ? same[0]?.name : plural(same.length, 'file')} as ${title}: ${plural(rows, 'row')}.`;
  });
  return lines.map(printable).join('\n');
}

function counted({ counted, rows, first_date, last_date, apps, seats }: Tally): string[] {
  const days = first_date ? `, from ${first_date} to ${last_date}` : '';
  const holders = seats.map(({ name, holders }) => ({ name, rows: holders }));
  return [
    `Counted: ${figure(counted)} of ${plural(rows, 'row')}${days}.`,
    ...listing('App', apps),
    ...listing('Product', holders, 'Holders'),
    ...(seats.length > 0
      ? ['The file does not say how many seats are paid for. Enter that on each app, to see its waste.']
      : []),
  ];
}

function notCounted({ skipped }: Tally): string[] {
  if (skipped.length === 0) return [];
  const total = skipped.reduce((sum, { rows }) => sum + rows, 0);
  // Not a table, which would cut a long reason short.
  const reasons = skipped.map(
    ({ reason, rows }) => `  ${figure(rows).padStart(figure(total).length)}  ${printable(reason)}`,
  );
  return [[`Not counted: ${plural(total, 'row')}.`, ...reasons].join('\n')];
}

function withoutPerson({ unattributed, unattributed_devices: devices }: Tally): string[] {
  if (unattributed === 0) return [];
  const hint = 'To give these their people, import again with --map FILE, a CSV with the columns device and user_key.';
  return [
    `No person: ${plural(unattributed, 'row')}. Their apps are discovered, but count for nobody.`,
    ...listing('Device or address', devices),
    ...(devices.length > 0 ? [hint] : []),
  ];
}

function unmatched({ unmatched, unmatched_names: names }: Tally): string[] {
  if (unmatched === 0) return [];
  return [
    `Not in the catalog: ${plural(unmatched, 'row')}.`,
    ...listing('Unmatched name', names),
    ...(names.length > 0 ? ['To count these, add them to the catalog under Unmatched signals, and import again.'] : []),
  ];
}

function closing({ dry_run, source_id }: LogImportResult, clientId: string): string {
  if (dry_run) return 'This was a dry run, so nothing has changed.';
  if (!source_id) return 'There were no rows, so nothing has changed.';
  return `To undo this import, an admin can remove it under Data sources, or call\n  DELETE /v2/clients/${clientId}/usage-sources/${source_id}`;
}

export function summariseLogs(result: LogImportResult, clientId: string): string {
  const parts = [counted, notCounted, withoutPerson, unmatched].flatMap((part) => part(result.tally));
  return [describeFiles(result.files), ...parts, closing(result, clientId)].join('\n\n');
}
