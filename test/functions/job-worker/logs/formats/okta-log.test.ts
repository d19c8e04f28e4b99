import { expect, test } from 'vitest';
import { FAILED, MACHINE, PLUMBING, rows, sample } from '../reading.ts';

const OTHER = 'The event is not a sign-in to an app';

test.each(['okta-system-log.csv', 'okta-system-log.json'])('counts single sign-on in %s', async (name) => {
  expect(await rows(sample(name))).toEqual([
    OTHER,
    PLUMBING,
    '2026-03-02 zoe.muller Slack',
    '2026-03-02 rene.dufour ChatGPT',
    '2026-03-03 sam.okafor Zoom',
    FAILED,
    OTHER,
    OTHER,
  ]);
});

test('takes no service for a person', async () => {
  const event = JSON.parse(sample('okta-system-log.json'))[2];
  expect(await rows(JSON.stringify({ ...event, actor: { ...event.actor, type: 'PublicClientApp' } }))).toEqual([
    MACHINE,
  ]);
});
