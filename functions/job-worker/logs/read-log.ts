// From a file's bytes to findings, as a stream. The content decides the format.
import type { Finding } from '../evidence/findings.ts';
import type { LogOptions, OpenedLog, Reader } from './format.ts';
import { CSV_FORMATS, JSON_FORMATS, LINE_FORMATS, REFUSED_CSV_FORMATS } from './known-formats.ts';
import { isRecord } from './rows/json.ts';
import { DAMAGED } from './rows/reasons.ts';
import { uncoloured, withoutColours } from './text/colours.ts';
import { findLayout } from './text/csv-layout.ts';
import { csvRows } from './text/csv-rows.ts';
import { jsonRecords } from './text/json-records.ts';
import { linesOf } from './text/lines.ts';
import { peek } from './text/peek.ts';
import { unpack } from './text/unpack.ts';
import { UnreadableLog } from './unreadable.ts';

export { UnreadableLog };

/** How many rows are looked at to recognise a file, whose first ones may be titles or damaged. */
const SAMPLE_ROWS = 50;

function unknownKind(): UnreadableLog {
  const titles = [...CSV_FORMATS, ...JSON_FORMATS, ...LINE_FORMATS].map(({ title }) => title).sort();
  return new UnreadableLog(`The file is of no known kind. The known ones are: ${titles.join('; ')}`);
}

/** An undefined row is one that could not be parsed. */
async function* findingsOf<Row>(
  batches: AsyncIterable<(Row | undefined)[]>,
  reader: Reader<Row>,
): AsyncGenerator<Finding[]> {
  for await (const rows of batches) {
    const findings: Finding[] = [];
    for (const row of rows) {
      const finding = row === undefined ? DAMAGED : reader.read(row);
      if (finding) findings.push(finding);
    }
    if (findings.length > 0) yield findings;
  }
  const rest = reader.end?.() ?? [];
  if (rest.length > 0) yield rest;
}

function opened({ name, title }: OpenedLog['format'], batches: OpenedLog['batches']): OpenedLog {
  return { format: { name, title }, batches };
}

async function openJson(records: AsyncIterable<unknown[]>, options: LogOptions): Promise<OpenedLog> {
  const { first, all } = await peek(records, SAMPLE_ROWS);
  const sample = first.flat().slice(0, SAMPLE_ROWS);
  if (sample.length === 0) throw new UnreadableLog('The file holds no records');
  const format = JSON_FORMATS.find((each) => sample.some((record) => isRecord(record) && each.recognises(record)));
  if (!format) throw unknownKind();
  return opened(format, findingsOf(all, format.open(options)));
}

async function openText(lines: AsyncIterable<string[]>, options: LogOptions): Promise<OpenedLog> {
  const { first, all } = await peek(lines, SAMPLE_ROWS);
  const sample = first.flat().slice(0, SAMPLE_ROWS);
  if (sample.length === 0) throw new UnreadableLog('The file is empty');
  const layout = findLayout(sample, [...CSV_FORMATS, ...REFUSED_CSV_FORMATS]);
  if (layout) return opened(layout.format, findingsOf(csvRows(all, layout), layout.format.open(options)));
  const format = LINE_FORMATS.find((each) => sample.some((line) => each.recognises(withoutColours(line))));
  if (!format) throw unknownKind();
  return opened(format, findingsOf(uncoloured(all), format.open(options)));
}

/** Throws UnreadableLog, as do the batches if the fault lies further into the file. */
export async function openLog(bytes: AsyncIterable<Uint8Array>, options: LogOptions): Promise<OpenedLog> {
  const source = bytes[Symbol.asyncIterator]();
  try {
    const text = await unpack({ [Symbol.asyncIterator]: () => source });
    const records = jsonRecords(text);
    return await (records ? openJson(records, options) : openText(linesOf(text), options));
  } catch (error) {
    // Nobody will read on, and the download must not stay open.
    await source.return?.();
    throw error;
  }
}
