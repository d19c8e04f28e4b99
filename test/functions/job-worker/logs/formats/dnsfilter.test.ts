import { expect, test } from 'vitest';
import { BLOCKED, rows, sample } from '../reading.ts';

test('names devices, and never rounds a time into the next day', async () => {
  expect(await rows(sample('dnsfilter-export.csv'))).toEqual([
    '2026-03-02 LT-ZOE app.slack.com',
    '2026-03-02 LT-ZOE app.slack.com',
    '2026-03-02 LT-SAM zoom.us',
    BLOCKED,
    '2026-03-03 LT-RENE www.dropbox.com',
    '2026-03-03 nobody login.salesforce.com',
  ]);
});
