import { expect, it } from 'vitest';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newTenant, report } from '../../support/tenants.ts';

useDatabase();

it('lists the seats that a person holds, whether or not they use them', async () => {
  const { admin, C, importUsage } = await newTenant();
  await importUsage([report('ann', '2026-03-10', 'Slack'), report('bob', '2026-03-10', 'Zoom')]);
  const { Slack, Zoom } = await idsOf(admin, `${C}/apps`);
  const { ann, bob } = await idsOf(admin, `${C}/users`);
  await admin.patch(`${C}/apps/${Zoom}`, { license_count: 2, license_monthly_cost_cents: 1500 });
  await admin.post(`${C}/apps/${Zoom}/seats`, { user_ids: [ann, bob] });
  await admin.post(`${C}/apps/${Slack}/seats`, { user_ids: [bob] });
  await admin.patch(`${C}/apps/${Zoom}/seats/${ann}`, { kept_reason: 'On leave' });

  expect(await admin.all(`${C}/users/${ann}/seats`)).toMatchObject([
    { id: Zoom, license_monthly_cost_cents: 1500, kept_reason: 'On leave' },
  ]);
  expect(await admin.all(`${C}/users/${bob}/seats`)).toMatchObject([
    { canonical_name: 'Slack', license_monthly_cost_cents: null },
    { canonical_name: 'Zoom', kept_reason: null },
  ]);
});
