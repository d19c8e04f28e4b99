// An .xlsx file's sheets as lines of CSV, so that they are read by the same rules. Loaded only when one is sent.
import { zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { unreadable } from '../../../../../shared/directory/unreadable.ts';
import { ApiError } from '../../../../../shared/errors.ts';
import { placeCells } from './sheet-places.ts';
import { unzipXml } from './unzip.ts';

const MAX_CELLS = 5_000_000;
const MAX_CHARACTERS = 25_000_000;

export interface Sheet {
  name: string;
  lines: string[];
}

const tooLarge = (limit: string): ApiError =>
  unreadable(`is a workbook of more than ${limit}. Save the sheet of people as "CSV UTF-8"`);

async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  const parts = unzipXml(bytes);
  if (!parts['xl/workbook.xml'])
    throw unreadable('is a zip archive, or a workbook of another kind than .xlsx. Save it as .xlsx or "CSV UTF-8"');
  let cells = 0;
  for (const [name, part] of Object.entries(parts).filter(([, part]) => part.includes('sheetData'))) {
    const { xml, cellCount } = placeCells(part.toString('latin1'));
    parts[name] = Buffer.from(xml, 'latin1');
    cells += cellCount;
  }
  if (cells > MAX_CELLS) throw tooLarge(`${MAX_CELLS} cells, counting the empty ones between them`);
  // The library gets only what has been checked, and nothing that it must unpack.
  const sheets = await readXlsxFile(new Blob([zipSync(parts, { level: 0 })]), { parseNumber: (digits) => digits });

  // A workbook stores a text once, however many cells show it.
  let characters = 0;
  function quoted(value: unknown): string {
    const text = value instanceof Date ? (value.toJSON() ?? '') : String(value ?? '');
    characters += text.length;
    if (characters > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS} characters`);
    return text && `"${text.replaceAll('"', '""').replace(/[\r\n]/g, ' ')}"`;
  }
  // A sheet that is a chart has no data.
  return sheets.map(({ sheet, data = [] }) => ({ name: sheet, lines: data.map((row) => row.map(quoted).join()) }));
}

export async function readWorkbook(bytes: Buffer): Promise<Sheet[]> {
  const isEncrypted = (bytes[6] ?? 0) & 1;
  if (isEncrypted) throw unreadable('is an encrypted workbook or zip archive. Save a copy without its password');
  try {
    return await readSheets(bytes);
  } catch (error) {
    // The library's own message could quote a cell.
    throw error instanceof ApiError ? error : unreadable('is a damaged workbook. Open it and save it again');
  }
}
