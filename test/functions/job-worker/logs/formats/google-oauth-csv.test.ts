import { expect, test } from 'vitest';
import { rows, sample } from '../reading.ts';

test('gives what the API gives', async () => {
  expect(await rows(sample('google-oauth-log.csv'))).toEqual(await rows(sample('google-token-activities.json')));
});

test('reads a time with no offset in the given zone', async () => {
  const file = 'Date,App name,Event,User\n2026-03-03 00:30:00,Slack,Authorize,zoe.muller@example.com';
  expect(await rows(file)).toEqual(['2026-03-02 zoe.muller Slack']);
  expect(await rows(file, { timezone: 'UTC' })).toEqual(['2026-03-03 zoe.muller Slack']);
});
