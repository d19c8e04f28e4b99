import { expect, test } from 'vitest';
import { FAILED, PLUMBING, read, rows, sample } from '../reading.ts';

const file = sample('InteractiveSignIns_2026-03-02_2026-03-05.csv');

test('counts each successful sign-in once', async () => {
  expect(await rows(file)).toEqual([
    '2026-03-04 sam.okafor Salesforce',
    FAILED,
    FAILED,
    PLUMBING,
    '2026-03-03 zoe.muller ChatGPT',
    '2026-03-02 rene.dufour Slack',
    FAILED,
    '2026-03-02 zoe.muller Slack',
    'The row repeats an earlier one',
    FAILED,
  ]);
});

test("counts Microsoft's real apps", async () => {
  expect((await rows(file.replace('Windows Sign In', 'Microsoft Teams')))[3]).toMatch(/ Microsoft Teams$/);
});

test('knows background sign-ins by the name of their file', async () => {
  const all = await rows(file, { fileName: 'NonInteractiveSignIns_2026-03-02.csv' });
  expect(all).toEqual(Array(10).fill('The sign-in was made in the background'));
});

test.each([
  ['ApplicationSignIns_2026.csv', file, 'not of people'],
  ['MSISignIns_2026.csv', file, 'not of people'],
  ['InteractiveSignIns_AuthDetails_2026.csv', file, 'authentication details'],
  ['renamed.csv', 'Date (UTC),Request ID,Service principal ID,Application,Status', 'not of people'],
  ['renamed.csv', 'Request ID,Date,Authentication method,Succeeded', 'authentication details'],
])('refuses the wrong download: %s', async (fileName, content, problem) => {
  await expect(read(content, { fileName })).rejects.toThrow(problem);
});
