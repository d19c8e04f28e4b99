import { expect, test } from 'vitest';
import { read, sample } from '../reading.ts';

const file = sample('m365-active-users.csv');
const [STANDARD, EMS] = [
  { name: 'Microsoft 365 Business Standard', starterKey: 'microsoft-365-business-standard' },
  { name: 'Enterprise Mobility + Security E3' },
];

test('gives people, their state and their paid seats', async () => {
  expect((await read(file)).findings).toMatchObject([
    {
      key: 'zoe.muller@example.com',
      aliases: ['zoe@example.com'],
      isEnabled: true,
      department: 'Sales',
      products: [{ starterKey: 'microsoft-365-business-premium' }],
    },
    { key: 'rene.dufour@example.com', isEnabled: false, products: [STANDARD, EMS] },
    {
      key: 'sam.okafor@example.com',
      name: 'Sam Okafor',
      aliases: ['sokafor@example.onmicrosoft.com'],
      products: [EMS, STANDARD],
    },
    { key: 'desk@example.com', products: [] },
    { key: 'guest@example.org', isGuest: true, products: [] },
    { key: 'old@example.com', isEnabled: false, products: [] },
  ]);
});

test('reads German headings', async () => {
  const german =
    'Benutzerprinzipalname;Anmeldeinformationen blockieren;Lizenzen\nzoe@example.com;WAHR;Microsoft 365 Business Standard';
  expect((await read(german)).findings).toMatchObject([{ isEnabled: false, products: [STANDARD] }]);
});

test.each([Infinity, 7])('reads a cell that spans lines, in chunks of %d', async (chunkSize) => {
  const { findings } = await read(file.replace(',Sales,,', ',Sales,"1 High St\nLyon",'), { chunkSize });
  expect(findings).toEqual((await read(file)).findings);
});
