import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { expect, test } from 'vitest';
import { BLOCKED, NOT_A_VISIT, read, rows, sample } from '../reading.ts';

const dns: string[][] = parse(sample('umbrella-dnslogs.csv.gz'));
const proxy: string[][] = parse(sample('umbrella-proxylogs.csv.gz'));

test.each([16, 13, 10])('reads a DNS log of %i columns', async (width) => {
  expect(
    await rows(
      stringify(
        dns.map((row) => row.slice(0, width)),
        { quoted: true },
      ),
    ),
  ).toEqual([
    '2026-03-02 zoe.muller app.slack.com',
    '2026-03-02 zoe.muller app.slack.com',
    '2026-03-03 rene.dufour www.dropbox.com',
    '2026-03-02 sam.okafor zoom.us',
    BLOCKED,
    // With no column of types, a network's name cannot be told from a computer's.
    `2026-03-03 ${width === 10 ? 'Head office' : 'nobody'} login.salesforce.com`,
    NOT_A_VISIT,
    '2026-03-03 zoe.muller notslack.com',
  ]);
});

test('follows a header, if there is one', async () => {
  const header = [
    'Timestamp',
    'Most Granular Identity',
    'Identities',
    'Internal IP',
    'External IP',
    'Action',
    'QueryType',
    'ResponseCode',
    'Domain',
    'Categories',
    'Most Granular Identity Type',
  ];
  const reversed = [header, ...dns].map((row) => row.slice(0, header.length).reverse());
  expect(await read(stringify(reversed))).toEqual(await read(stringify(dns)));
});

test.each([
  ['LT-SAM', 'Roaming Computers', ['LT-SAM', '10.0.0.11']],
  ['LT-SAM$ (LT-SAM$@example.com)', 'AD Computers', ['LT-SAM', '10.0.0.11']],
  ['LT-SAM (lt-sam@example.com)', 'AD Computers', ['LT-SAM', '10.0.0.11']],
  ['Default Site', 'Sites', ['10.0.0.11']],
])('takes %s (%s) for a device', async (identity, type, devices) => {
  const { findings } = await read(stringify([dns[0].with(1, identity).with(2, identity).with(10, type)]));
  expect(findings).toMatchObject([{ keys: undefined, devices }]);
});

test('reads a proxy log, and drops the queries of its URLs', async () => {
  expect(await rows(stringify(proxy))).toEqual([
    '2026-03-02 zoe.muller app.slack.com/client/T1',
    '2026-03-02 zoe.muller www.example.org',
    BLOCKED,
    '2026-03-03 rene.dufour www.dropbox.com/home',
    '2026-03-03 nobody zoom.us/j/1',
    '2026-03-04 sam.okafor example.my.salesforce.com',
  ]);
});

test('reads the old proxy layout, with the identities third', async () => {
  expect(await rows(stringify(proxy.map((row) => row.slice(0, 23).toSpliced(2, 0, row[23]))))).toEqual(
    await rows(stringify(proxy)),
  );
});
