import { expect, test } from 'vitest';
import { DAMAGED, FAILED, MACHINE, rows, sample } from '../reading.ts';

const file = sample('entra-signins.json');

test('counts the interactive sign-ins of people', async () => {
  expect(await rows(file)).toEqual([
    MACHINE,
    'The sign-in was made in the background',
    '2026-03-03 sam.okafor Dropbox Business',
    FAILED,
    '2026-03-03 zoe.muller ChatGPT',
    FAILED,
    '2026-03-02 zoe.muller Slack',
  ]);
});

test.each([
  [{ userPrincipalName: 'Sync_DC01_0123456789ab@example.onmicrosoft.com' }, MACHINE],
  [{ userPrincipalName: '00000001-0000-4000-8000-000000000001' }, '2026-03-02 nobody Slack'],
  [{ signInEventTypes: undefined, isInteractive: undefined }, '2026-03-02 zoe.muller Slack'],
  [{ status: null }, DAMAGED],
])('reads a record with %j', async (change, expected) => {
  expect(await rows(JSON.stringify([{ ...JSON.parse(file.trim()).at(-1), ...change }]))).toEqual([expected]);
});
