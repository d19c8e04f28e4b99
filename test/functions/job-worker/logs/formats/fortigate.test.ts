import { expect, test } from 'vitest';
import { BLOCKED, NO_VERDICT, rows, sample } from '../reading.ts';

const file = sample('fortigate.log');
const line = (fields: string) => `date=2026-03-03 time=00:30:00 logid=1 type=utm sessionid=7 srcip=10.0.0.11 ${fields}`;

test('counts what the filters passed', async () => {
  expect(await rows(file)).toEqual([
    '2026-03-02 zoe.muller app.slack.com',
    'The row sums up a connection, and names no site',
    '2026-03-02 rene.dufour www.dropbox.com',
    BLOCKED,
    BLOCKED,
    NO_VERDICT,
    '2026-03-03 sam.okafor zoom.us',
    '2026-03-04 sam.okafor login.salesforce.com',
    '2026-03-04 10.0.0.40 zoom.us',
    'The row is not from the web filter, application control or the DNS filter',
  ]);
});

test("lets a session's block win, before or after its pass", async () => {
  const [pass, block] = ['subtype=app-ctrl action=pass', 'subtype=webfilter action=blocked'].map((each) =>
    line(`${each} hostname=zoom.us`),
  );
  expect(await rows(`${pass}\n${block}`)).toEqual([BLOCKED, BLOCKED]);
  expect(await rows(`${block}\n${pass}`)).toEqual([BLOCKED, BLOCKED]);
});

test('gives each name in a DNS session its own verdict, at local time', async () => {
  const lines = ['qname=zoom.us action=pass', 'qname=chatgpt.com action=redirect'].map((each) =>
    line(`subtype=dns ${each}`),
  );
  expect(await rows(lines.join('\n'))).toEqual(['2026-03-02 10.0.0.11 zoom.us', BLOCKED]);
});

test('skips inbound rows, and reads no field out of a URL that is cut off', async () => {
  const pass = line('subtype=webfilter action=passthrough hostname=zoom.us');
  expect(await rows(`${pass} srcintfrole="wan"\n${pass} url="/? user=x`)).toEqual([
    'The connection came from outside',
    '2026-03-02 10.0.0.11 zoom.us',
  ]);
});
