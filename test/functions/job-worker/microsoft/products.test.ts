import { expect, test } from 'vitest';
import { PAID_PRODUCTS } from '../../../../functions/job-worker/microsoft/paid-products.ts';
import { productOfName, productOfSku } from '../../../../functions/job-worker/microsoft/products.ts';
import { bundled } from '../../../../functions/maintenance/starter-catalog/bundled.ts';

test.each([
  ['O365_BUSINESS_PREMIUM', 'Office 365 Business Premium', 'microsoft-365-business-standard'],
  ['SPB', 'MICROSOFT 365 BUSINESS PREMIUM', 'microsoft-365-business-premium'],
  [
    'Microsoft_365_ Business_ Premium_(no Teams)',
    'Microsoft 365 Business Premium (Nonprofit Staff Pricing)',
    'microsoft-365-business-premium',
  ],
  [
    'Microsoft_365_Business_Standard_EEA_(no_Teams)',
    'Microsoft 365 Business Standard (no Teams)',
    'microsoft-365-business-standard',
  ],
  ['O365_w/o Teams Bundle_M3', 'Microsoft 365 E3 EEA (no Teams)', 'microsoft-365-e3'],
  ['SPE_F1', 'Microsoft 365 F3', 'microsoft-365-f3'],
  ['Microsoft_365_Copilot', 'Microsoft 365 Copilot', 'microsoft-copilot'],
  ['EMS', 'ENTERPRISE MOBILITY + SECURITY E3', undefined],
])('%s is %s', (sku, name, starterKey) => {
  expect(productOfSku(sku)).toEqual({ name: expect.any(String), starterKey });
  expect(productOfName(name)).toEqual(productOfSku(sku));
});

test.each([
  'FLOW_FREE',
  'POWER_BI_STANDARD',
  'TEAMS_EXPLORATORY',
  'POWERAPPS_VIRAL',
  'STREAM',
  'WINDOWS_STORE',
  'MCOCAP',
  'PHONESYSTEM_VIRTUALUSER',
  'Microsoft_Teams_Rooms_Pro',
])('%s is no paid seat', (sku) => {
  expect(productOfSku(sku)).toBeUndefined();
});

test.each([
  '',
  'Unlicensed',
  'Microsoft Power Automate Free',
  'Microsoft Fabric (Free)',
  'Microsoft Power Apps Plan 2 Trial',
  'Microsoft Teams Shared Devices',
])('"%s" is no paid seat', (name) => {
  expect(productOfName(name)).toBeUndefined();
});

test('an unknown product keeps its name', () => {
  expect(productOfSku('NEW_THING')).toEqual({ name: 'NEW_THING' });
});

test('every spelling in the table leads to its own product, under the name that the catalog has', () => {
  for (const { name, starterKey, skus, otherNames } of PAID_PRODUCTS) {
    for (const found of [...skus.map(productOfSku), ...[name, ...otherNames].map(productOfName)])
      expect(found).toEqual({ name, starterKey });
    expect(bundled.apps.find((app) => app.name === name)?.key, name).toBe(starterKey);
  }
});
