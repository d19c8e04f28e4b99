import { expect, test } from 'vitest';
import { BLOCKED, DAMAGED, rows, sample } from '../reading.ts';

test('counts a blank status as an answer', async () => {
  expect(await rows(sample('nextdns.csv'))).toEqual([
    '2026-03-04 nobody login.salesforce.com',
    BLOCKED,
    '2026-03-03 LT-RENE www.dropbox.com',
    '2026-03-02 LT-SAM zoom.us',
    '2026-03-02 LT-ZOE app.slack.com',
    '2026-03-02 LT-ZOE app.slack.com',
  ]);
});

test('does not take a row that ends before its status for an answer', async () => {
  expect((await rows(`${sample('nextdns.csv')}2026-03-02T09:00:00Z,chatgpt.com,A`)).at(-1)).toBe(DAMAGED);
});
