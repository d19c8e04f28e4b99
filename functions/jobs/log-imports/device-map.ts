// The CSV that gives devices and addresses their people.
import { CsvError, parse } from 'csv-parse/sync';
import { type ApiError, invalidField } from '../../../shared/errors.ts';
import { isStorable } from '../../../shared/http/fields.ts';

export const MAX_MAP_CHARACTERS = 1_000_000;
export const MAX_MAP_ROWS = 20_000;
const MAX_CELL_CHARACTERS = 320;

const DELIMITERS = [',', ';', '\t'];
const DEVICE_HEADER = /^((device|computer|machine|host|client)(name)?|(internal|local|client)?ip(v[46])?(address)?)$/;
const VAGUE_DEVICE_HEADER = /^(name|address|asset)$/;
const PERSON_HEADER = /^(userkey|(primaryuser)?(upn|e?mail(address)?)|userprincipalname|useremail)$/;
const VAGUE_PERSON_HEADER = /^((primary|assigned)?user(name)?|login|person|owner|assignedto)$/;

interface Row {
  line: number;
  cells: string[];
}

interface Layout {
  /** A row may name one machine in several ways, such as by its name and by its address. */
  deviceColumns: number[];
  personColumn: number;
  body: Row[];
}

const refusal = (problem: string): ApiError => invalidField('map', problem);

function readRows(text: string): Row[] {
  // Excel's note of the separator is blanked and not cut, so that lines keep their numbers.
  const csv = text.replace(/^\ufeff/, '').replace(/^sep=.(?=[\r\n])/i, '');
  const [firstLine = ''] = csv.trimStart().split(/[\r\n]/, 1);
  const uses = (delimiter: string): number => firstLine.split(delimiter).length;
  const rows: Row[] = [];
  try {
    parse(csv, {
      delimiter: DELIMITERS.toSorted((a, b) => uses(b) - uses(a))[0],
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      skip_empty_lines: true,
      trim: true,
      on_record(cells: string[], { lines }) {
        if (cells.some(Boolean)) rows.push({ line: lines, cells: cells.map((cell) => cell.trim()) });
        if (rows.length > MAX_MAP_ROWS + 1) throw refusal(`has more than ${MAX_MAP_ROWS} rows`);
        return null;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? refusal(`has a misplaced quote at or before line ${error.lines}`) : error;
  }
  return rows;
}

function layoutOf(rows: Row[]): Layout {
  const first = rows[0]?.cells ?? [];
  const headers = first.map((cell) => cell.toLowerCase().replace(/[\s_-]/g, ''));
  const columnsOf = (...spellings: RegExp[]): number[] =>
    spellings
      .map((spelling) => [...headers.keys()].filter((at) => spelling.test(headers[at] ?? '')))
      .find((found) => found.length > 0) ?? [];
  const deviceColumns = columnsOf(DEVICE_HEADER, VAGUE_DEVICE_HEADER);
  const [personColumn] = columnsOf(PERSON_HEADER, VAGUE_PERSON_HEADER);
  if (deviceColumns.length > 0 && personColumn !== undefined)
    return { deviceColumns, personColumn, body: rows.slice(1) };

  if (first.length < 2 || first.slice(2).some(Boolean)) {
    throw refusal('must have two columns, a device and then its person, or the headers "device" and "user_key"');
  }
  // Whatever its words, a first row is a header if it alone holds no email address.
  const hasAddress = (row?: Row): boolean => row?.cells.some((cell) => cell.includes('@')) ?? false;
  const isNamed = deviceColumns.length > 0 || personColumn !== undefined;
  const isBare = !/[\d\\]/.test(first.join()) && rows.length > 1 && rows.slice(1).every(hasAddress);
  const body = !hasAddress(rows[0]) && (isNamed || isBare) ? rows.slice(1) : rows;
  const isPersonFirst = body[0]?.cells[0]?.includes('@');
  return { deviceColumns: [isPersonFirst ? 1 : 0], personColumn: isPersonFirst ? 0 : 1, body };
}

/** Gives each person's key by lower-case device name or address. A device without a person is left out. */
export function readDeviceMap(text: string): Map<string, string> {
  if (!isStorable(text)) throw refusal('is not text. Save it as "CSV UTF-8"');
  const rows = readRows(text);
  if (rows.length === 0) throw refusal('is empty');
  const { deviceColumns, personColumn, body } = layoutOf(rows);
  if (body.length > MAX_MAP_ROWS) throw refusal(`has more than ${MAX_MAP_ROWS} rows`);

  const people = new Map<string, string>();
  for (const { line, cells } of body) {
    const person = cells[personColumn]?.toLowerCase();
    if (!person) continue;
    const devices = deviceColumns.flatMap((column) => cells[column]?.toLowerCase() || []);
    if (devices.length === 0) throw refusal(`has no device on line ${line}`);
    if ([person, ...devices].some((cell) => cell.length > MAX_CELL_CHARACTERS))
      throw refusal(`has a cell of more than ${MAX_CELL_CHARACTERS} characters on line ${line}`);
    for (const device of devices) {
      if ((people.get(device) ?? person) !== person)
        throw refusal(`gives ${device} a second person on line ${line}. Leave a shared device out`);
      people.set(device, person);
    }
  }
  if (people.size === 0) throw refusal('gives no device a person');
  return people;
}
