import { expect, test } from 'vitest';
import { BLOCKED, NO_VERDICT, NOT_A_VISIT, rows, sample } from '../reading.ts';

const file = sample('cloudflare-gateway-dns.ndjson');

test.each([file, `[${file.trim().split('\n').join(',')}]`])('reads each form of time (%#)', async (content) => {
  expect(await rows(content)).toEqual([
    '2026-03-02 zoe.muller app.slack.com',
    '2026-03-02 zoe.muller app.slack.com',
    '2026-03-02 rene.dufour zoom.us',
    '2026-03-03 sam.okafor www.dropbox.com',
    BLOCKED,
    BLOCKED,
    '2026-03-03 nobody login.salesforce.com',
    '2026-03-03 KIOSK zoom.us',
    NOT_A_VISIT,
  ]);
});

test.each([
  [{ QueryName: 'zoom.us', ResolverDecision: 10 }, '2026-03-02 nobody zoom.us'],
  [{ QueryName: 'zoom.us', ResolverDecision: 9 }, BLOCKED],
  [{ QueryName: 'zoom.us' }, NO_VERDICT],
  [{ QueryName: 'zoom.us', ResolverDecision: 5, QueryType: 15 }, NOT_A_VISIT],
  [{ URL: 'https://zoom.us/j/1?pwd=x', Action: 'allow' }, '2026-03-02 nobody zoom.us/j/1'],
  [{ HTTPHost: 'zoom.us', Action: 'block' }, BLOCKED],
])('reads %j', async (event, expected) => {
  expect(await rows(JSON.stringify({ Datetime: '1772442000', ...event }))).toEqual([expected]);
});
