import { expect, onTestFinished, test, vi } from 'vitest';
import { BLOCKED, NOT_A_VISIT, read, rows, sample } from '../reading.ts';

const OTHER = 'The line is not a query';
const log = (...messages: string[]) => messages.map((each) => `Mar  2 10:00:00 dnsmasq[1]: ${each}`).join('\n');
const queriesAt = (...stamps: string[]) =>
  stamps.map((stamp) => `${stamp} dnsmasq[1]: query[A] zoom.us from 10.0.0.11`).join('\n');
const QUERY = 'query[A] zoom.us from 10.0.0.11';
const COUNTED = '2026-03-02 10.0.0.11 zoom.us';

test('counts the queries that no later line blocks', async () => {
  expect(await rows(sample('pihole.log'))).toEqual([
    '2026-03-01 10.0.0.11 app.slack.com',
    OTHER,
    OTHER,
    BLOCKED,
    '2026-03-02 10.0.0.12 zoom.us',
    OTHER,
    OTHER,
    BLOCKED,
    OTHER,
    NOT_A_VISIT,
    '2026-03-02 10.0.0.13 login.salesforce.com',
    OTHER,
  ]);
});

test.each([
  'regex blacklisted zoom.us is 0.0.0.0',
  '/etc/pihole/gravity.list zoom.us is 10.0.0.2',
  'config zoom.us is 0.0.0.0',
  'reply zoom.us is blocked during CNAME inspection',
])('knows the verdict "%s"', async (verdict) => {
  expect(await rows(log(QUERY, verdict))).toEqual([BLOCKED, OTHER]);
});

test.each([
  ['a whole line', `\x1b[91m${log('gravity blocked zoom.us is 0.0.0.0')}\x1b[0m`],
  ['the host', log('gravity blocked \x1b[01;31m\x1b[Kzoom.us\x1b[m\x1b[K is 0.0.0.0')],
  ['with the reset of xterm', log('\x1b[31mgravity blocked\x1b(B\x1b[m zoom.us is 0.0.0.0')],
  ['with the reset of tmux', log('\x1b[31mgravity blocked\x1b[m\x0f zoom.us is 0.0.0.0')],
  ['from a palette of 256', log('\x1b[38:5:196mgravity blocked\x1b[0m zoom.us is 0.0.0.0')],
  ['up to a line of its own', `\x1b[91m${log('gravity blocked zoom.us is 0.0.0.0')}\n\x1b[0m`],
])('sees a block although a terminal coloured %s', async (_, verdict) => {
  expect(await rows(`${log(QUERY)}\n${verdict}`)).toEqual([BLOCKED, OTHER]);
});

test('knows a log in which every line is coloured', async () => {
  expect(await rows(`\x1b[32m${log(QUERY)}\x1b[0m`)).toEqual([COUNTED]);
});

test("does not hold one computer's block against another", async () => {
  const file = log(
    QUERY,
    'forwarded zoom.us to 192.0.2.53',
    'query[A] zoom.us from 10.0.0.12',
    'gravity blocked zoom.us is 0.0.0.0',
  );
  expect(await rows(file)).toEqual([COUNTED, OTHER, BLOCKED, OTHER]);
});

test('keeps every row, in order, in a log longer than the look-ahead', async () => {
  const triple = [QUERY, 'query[A] chatgpt.com from 10.0.0.12', 'gravity blocked chatgpt.com is 0.0.0.0'];
  expect(await rows(log(...Array(1500).fill(triple).flat()))).toEqual(
    Array(1500).fill([COUNTED, BLOCKED, OTHER]).flat(),
  );
});

test('runs over New Year, with or without a year', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-01-10') });
  onTestFinished(() => void vi.useRealTimers());
  const file = queriesAt('Dec 31 12:00:00', 'Jan  1 12:00:00');
  const days = async (year?: number) => (await rows(file, { year })).map((row) => row.slice(0, 10));
  expect(await days()).toEqual(['2025-12-31', '2026-01-01']);
  expect(await days(2023)).toEqual(['2023-12-31', '2024-01-01']);
});

test('follows the clocks when they change', async () => {
  const { findings } = await read(queriesAt('Mar 29 01:59:00', 'Mar 29 03:00:00'));
  expect(findings.map(({ when }) => when)).toEqual(['2026-03-29T00:59Z', '2026-03-29T01:00Z'].map(Date.parse));
});
