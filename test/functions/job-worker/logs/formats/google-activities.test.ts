import { expect, test } from 'vitest';
import { FAILED, PLUMBING, rows, sample } from '../reading.ts';

test('counts authorisations', async () => {
  expect(await rows(sample('google-token-activities.json'))).toEqual([
    FAILED,
    'The app called Google by itself',
    'Access was withdrawn',
    PLUMBING,
    '2026-03-02 zoe.muller ChatGPT',
    '2026-03-02 rene.dufour Zoom',
    '2026-03-02 zoe.muller Slack',
  ]);
});

test('counts SAML sign-ins, also where a collector has flattened the events', async () => {
  const file = sample('google-saml-activities.json');
  const expected = [
    '2026-03-04 sam.okafor Salesforce',
    FAILED,
    '2026-03-03 zoe.muller Slack',
    '2026-03-02 zoe.muller Slack',
    '2026-03-02 zoe.muller Slack',
    FAILED,
  ];
  expect(await rows(file)).toEqual(expected);
  const flat = JSON.parse(file).items.map((item) => JSON.stringify({ ...item, events: item.events[0] }));
  expect(await rows(flat.join('\n'))).toEqual(expected);
});
