// The lines that hold a file's people, whether it is text or a workbook.

import { unreadable } from '../../../../shared/directory/unreadable.ts';
import { invalidParameter } from '../../../../shared/errors.ts';
import type { Mapping } from './columns.ts';
import { decode } from './decode.ts';
import { findLayout, type Layout } from './layout.ts';

export type ReadOptions = Mapping & { encoding?: string; sheet?: string };

export interface Table {
  lines: string[];
  layout: Layout;
  encoding: string;
  /** About the file as a whole. */
  warning?: string;
}

function tableOf(lines: string[], encoding: string, mapping: Mapping): Table {
  // A spreadsheet can end a file with a million empty rows.
  lines.length = lines.findLastIndex((line) => /[^\s,;|]/.test(line)) + 1;
  return { lines, layout: findLayout(lines, mapping), encoding };
}

/** Unless the caller names one, the first sheet that has a key column. */
async function chooseSheet(bytes: Buffer, options: ReadOptions): Promise<Table> {
  const { readWorkbook } = await import('./workbook/read-workbook.ts');
  const sheets = (await readWorkbook(bytes)).filter(({ lines }) => lines.length > 0);
  if (sheets.length === 0) throw unreadable('is an empty workbook');
  if (options.sheet) {
    const named = sheets.find(({ name }) => name.toLowerCase() === options.sheet?.toLowerCase());
    if (named) return tableOf(named.lines, 'xlsx', options);
    throw invalidParameter('sheet', `must be one of: ${sheets.map(({ name }) => name.slice(0, 40)).join(', ')}`);
  }
  const problems: unknown[] = [];
  for (const { name, lines } of sheets) {
    try {
      const warning = `Of ${sheets.length} sheets, only "${name.slice(0, 40)}" is read. To read another, name its sheet`;
      return { ...tableOf(lines, 'xlsx', options), warning: sheets.length > 1 ? warning : undefined };
    } catch (problem) {
      problems.push(problem);
    }
  }
  throw problems[0];
}

export async function readTable(bytes: Buffer, options: ReadOptions): Promise<Table> {
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') return chooseSheet(bytes, options);
  const { text, encoding } = decode(bytes, options.encoding);
  return tableOf(text.split('\n'), encoding, options);
}
