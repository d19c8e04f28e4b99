import { expect, test } from 'vitest';
import { BLOCKED, MACHINE, rows, sample } from '../reading.ts';

test('counts what was let through', async () => {
  const noSite = 'The request names no site';
  expect(await rows(sample('squid-access.log'))).toEqual([
    BLOCKED,
    '2026-03-02 zoe.muller app.slack.com',
    BLOCKED,
    '2026-03-02 rene.dufour www.dropbox.com/home',
    '2026-03-03 10.0.0.40 zoom.us',
    '2026-03-03 sam.okafor example.my.salesforce.com',
    noSite,
    noSite,
  ]);
});

test.each([
  ['CORP%5Czoe', '2026-03-02 corp\\zoe zoom.us'],
  ['CORP\\\\zoe', '2026-03-02 corp\\zoe zoom.us'],
  ['LT-ZOE$@CORP.EXAMPLE.COM', MACHINE],
  ['host/lt-zoe.example.com', MACHINE],
])('reads the login %s', async (login, expected) => {
  expect(
    await rows(`1772442120.250 1 10.0.0.11 TCP_TUNNEL/200 1 CONNECT zoom.us:443 ${login} HIER_DIRECT/198.51.100.5 -`),
  ).toEqual([expected]);
});
