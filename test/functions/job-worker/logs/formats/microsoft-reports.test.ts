import { expect, test } from 'vitest';
import { CONCEALED } from '../../../../../functions/job-worker/logs/formats/microsoft-reports.ts';
import { read, sample } from '../reading.ts';

/** Each person's days of certain use, by app. */
async function used(content: string) {
  return (await read(content)).findings.map(
    ({ reason, apps }) =>
      reason ?? apps.flatMap((app) => app.usedOn.map((day) => `${app.starterKey.slice(10)} ${day}`)).join(', '),
  );
}

test('the active users report proves the last day of each service', async () => {
  expect(await used(sample('getOffice365ActiveUserDetail.csv'))).toEqual([
    'outlook 2026-03-20, onedrive 2026-03-18, teams 2026-03-19',
    '',
    'outlook 2026-03-02, sharepoint 2026-03-05',
    '',
    'The account is deleted',
    CONCEALED,
  ]);
});

test('the apps report proves a day only where one program was used', async () => {
  const file = sample('getM365AppUserDetail.csv');
  expect(await used(file)).toEqual(['', '', 'excel 2026-03-17', '', '', CONCEALED]);
  const wordAndExcel = (await read(file)).findings
    .slice(0, 5)
    .map(({ apps }) => apps.slice(1, 3).map((app) => app.lastPossibleUse));
  expect(wordAndExcel).toEqual([
    ['2026-03-19', '2026-03-13'],
    [null, null],
    ['2026-03-13', '2026-03-17'],
    ['2026-03-02', '2026-03-02'],
    [null, null],
  ]);
});

test("Copilot's report proves use of Copilot alone", async () => {
  expect(await used(sample('getMicrosoft365CopilotUsageUserDetail.csv'))).toEqual([
    'copilot 2026-03-16, copilot 2026-03-19',
    '',
    'copilot 2026-03-03',
    '',
    '',
    CONCEALED,
  ]);
});

test('a date that cannot be read does not pass for an idle seat', async () => {
  const file = sample('getMicrosoft365CopilotUsageUserDetail.csv').replace('2026-03-16', '03/04/2026');
  expect((await used(file))[0]).toBe('The date is missing, or is not written year first');
});

test('a report of nobody has no findings', async () => {
  expect((await read(sample('getM365AppUserDetail.csv').split('\n')[0])).findings).toEqual([]);
});
