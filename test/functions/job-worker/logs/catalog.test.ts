import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadCatalog } from '../../../../functions/job-worker/evidence/catalog.ts';
import { transaction } from '../../../../shared/db/session.ts';
import { useDatabase } from '../../../support/database.ts';
import { FIXTURES, read, sample } from './reading.ts';

useDatabase();

test('the starter catalog knows every app in the samples', async () => {
  const catalog = await transaction(loadCatalog);
  const logs = await Promise.all(
    readdirSync(FIXTURES)
      .filter((name) => name !== 'map.csv')
      .map((name) => read(sample(name))),
  );
  const clues = logs.flatMap((log) => log.findings).flatMap(({ app, apps }) => app ?? apps ?? []);
  const found = clues.map((clue) => {
    const target = catalog.find(clue);
    return [clue.url ?? clue.name ?? clue.starterKey, target.type === 'app' ? target.name : target.type];
  });
  expect(Object.fromEntries(found)).toEqual({
    Slack: 'Slack',
    'app.slack.com': 'Slack',
    'app.slack.com/client/T1': 'Slack',
    Zoom: 'Zoom',
    'zoom.us': 'Zoom',
    'zoom.us/j/1': 'Zoom',
    'Dropbox Business': 'Dropbox',
    'www.dropbox.com': 'Dropbox',
    'www.dropbox.com/home': 'Dropbox',
    Salesforce: 'Salesforce',
    'login.salesforce.com': 'Salesforce',
    'example.my.salesforce.com': 'Salesforce',
    ChatGPT: 'ChatGPT',
    'notslack.com': 'unknown',
    'www.example.org': 'unknown',
    'microsoft-copilot': 'Microsoft Copilot',
    'microsoft-excel': 'Microsoft Excel',
    'microsoft-onedrive': 'Microsoft OneDrive',
    'microsoft-onenote': 'Microsoft OneNote',
    'microsoft-outlook': 'Microsoft Outlook',
    'microsoft-powerpoint': 'Microsoft PowerPoint',
    'microsoft-sharepoint': 'Microsoft SharePoint',
    'microsoft-teams': 'Microsoft Teams',
    'microsoft-viva-engage': 'Microsoft Viva Engage',
    'microsoft-word': 'Microsoft Word',
    'skype-for-business': 'Skype for Business',
  });
});
