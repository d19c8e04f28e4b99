import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openLog, UnreadableLog } from '../../../../functions/job-worker/logs/read-log.ts';
import { cellsOfEach } from '../../../../functions/job-worker/logs/text/csv-cells.ts';
import { unpack } from '../../../../functions/job-worker/logs/text/unpack.ts';
import { DAMAGED, FIXTURES, inChunks, read, rows, sample } from './reading.ts';

const NAMES = readdirSync(FIXTURES).filter((name) => name !== 'map.csv');
const plain = (name: string) => sample(name).replace('\ufeff', '').replaceAll('\r\n', '\n');

async function expectSame(name: string, forms: Record<string, string | Buffer>) {
  const expected = await read(sample(name));
  for (const [form, content] of Object.entries(forms)) expect(await read(content), form).toEqual(expected);
}

describe('the way that a file was saved changes nothing', () => {
  test.each(NAMES)('%s', (name) => {
    const text = plain(name);
    return expectSame(name, {
      gzip: gzipSync(text),
      members: Buffer.concat([gzipSync(text.slice(0, 100)), gzipSync(text.slice(100))]),
      windows: `\ufeff${text.replaceAll('\n', '\r\n')}`,
      mac: text.replaceAll('\n', '\r'),
      utf16: iconv.encode(text, 'utf-16le', { addBOM: true }),
      unmarked: iconv.encode(text, 'utf-16be'),
      spaced: `\n${text.replaceAll('\n', '\n\n').trimEnd()}`,
    });
  });

  test.each(NAMES.filter((name) => name.includes('.csv')))('%s from a spreadsheet', (name) => {
    const cells = parse(plain(name));
    const isHeaded = !/^\d/.test(cells[0][0]);
    return expectSame(name, {
      semicolons: `sep=;\n${stringify(cells, { delimiter: ';' })};;;\n`,
      tabs: stringify(cells, { delimiter: '\t' }),
      legacy: iconv.encode(plain(name), 'windows-1252'),
      ...(isHeaded && { reversed: stringify(cells.map((row) => row.toReversed())) }),
      ...(isHeaded && {
        joined: stringify([cells[0], cells[1], ...[cells[0], ...cells.slice(2)].map((row) => row.toReversed())]),
      }),
    });
  });

  test.each(NAMES.filter((name) => name.endsWith('.json')))('%s in any wrapping', (name) => {
    const whole = JSON.parse(plain(name));
    const records = whole.items ?? whole;
    const page = (value) => JSON.stringify({ '@odata.context': 'x', value });
    return expectSame(name, {
      array: JSON.stringify(records),
      lines: records.map((record) => JSON.stringify(record)).join('\n'),
      pretty: records.map((record) => JSON.stringify(record, null, 2)).join('\n'),
      pages: `${page(records.slice(0, 2))}\n${page(records.slice(2))}`,
    });
  });
});

test.each([
  'umbrella-dnslogs.csv.gz',
  'okta-system-log.csv',
  'cloudflare-gateway-dns.ndjson',
  'squid-access.log',
  'pihole.log',
  'fortigate.log',
])('a damaged or overlong row of %s costs no other', async (name) => {
  const lines = plain(name).split('\n');
  const expected = await rows(plain(name));
  for (const damaged of ['"2026-03-02 09:00:00","cut', 'x'.repeat(400_000)]) {
    const found = await rows(lines.toSpliced(2, 0, damaged).join('\n'));
    expect(found.filter((row) => row !== DAMAGED)).toEqual(expected);
    expect(found).toHaveLength(expected.length + 1);
  }
});

test.each([
  ['is empty', ''],
  ['is empty', gzipSync('\ufeff\r\n')],
  ['holds no records', '{"value":[]}'],
  ['holds no records', '{"kind":"admin#reports#activities"}'],
  ['zip archive or an .xlsx', 'PK\x03\x04rest'],
  ['gzip file is cut short', gzipSync(sample('fortigate.log')).subarray(0, -20)],
  [
    'JSON is cut short or damaged after 3 records',
    JSON.stringify(JSON.parse(plain('entra-signins.json')).slice(0, 4)).slice(0, -30),
  ],
  ['JSON is cut short or damaged', '[{"a":'.repeat(1000)],
  ['record 1 is over the limit of 1 MB', `[{"a":"${'x'.repeat(2_000_000)}"}]`],
  [/known ones are: Cisco Umbrella DNS .*Squid/, 'name,colour\nsky,blue'],
  ['no known kind', '[{"name":"sky"}]'],
])('refuses a file: %s (%#)', async (problem, content) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnreadableLog);
  expect(error.message).toMatch(problem);
});

test('limits the size after unzipping', async () => {
  await expect(unpack(inChunks(gzipSync('x'.repeat(2000))), 1000)).rejects.toThrow('over the limit');
});

describe('the download', () => {
  const options = { fileName: 'log', timezone: 'UTC' };

  test.each(['unknown\n', sample('squid-access.log')])('is closed when reading stops early (%#)', async (text) => {
    let isClosed = false;
    async function* endless() {
      try {
        for (;;) yield Buffer.from(text.repeat(100));
      } finally {
        isClosed = true;
      }
    }
    const log = await openLog(endless(), options).catch(() => undefined);
    for await (const _ of log?.batches ?? []) break;
    expect(isClosed).toBe(true);
  });

  test('is not blamed on the file if it fails', async () => {
    async function* failing() {
      yield gzipSync(Buffer.alloc(200_000, 'x'), { level: 0 }).subarray(0, 70_000);
      throw new Error('Connection reset');
    }
    await expect(openLog(failing(), options)).rejects.toThrow('Connection reset');
  });
});

test('no damage crashes a reader, and where the chunks end changes nothing', async () => {
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 8 }),
    fc.constantFrom(...'"\n\r,{}[]=\\ é😀', 'null').map((text) => Buffer.from(text)),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(40), junk), { maxLength: 5 });
  const outcome = (bytes: Buffer, chunkSize: number) =>
    read(bytes, { chunkSize }).catch((error) => {
      if (error instanceof UnreadableLog) return 'refused';
      throw error;
    });
  const property = fc.asyncProperty(
    fc.constantFrom(...NAMES),
    edits,
    fc.integer({ min: 1, max: 900 }),
    fc.boolean(),
    async (name, changes, chunkSize, isZipped) => {
      let bytes = Buffer.from(sample(name));
      for (const [place, cut, added] of changes) {
        const at = place % bytes.length;
        bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
      }
      expect(await outcome(isZipped ? gzipSync(bytes) : bytes, chunkSize)).toEqual(await outcome(bytes, Infinity));
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 400 });
});

test('lines that need no parser give the cells that the parser would', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab,"é') });
  const property = fc.property(
    fc.array(fc.array(cell, { minLength: 2 }), { minLength: 1 }),
    fc.boolean(),
    (table, quoted) => {
      const lines = stringify(table, { quoted, quoted_empty: quoted }).trimEnd().split('\n');
      expect(cellsOfEach(lines, ',')).toEqual(table);
    },
  );
  fc.assert(property, { seed: 16, numRuns: 300 });
});
