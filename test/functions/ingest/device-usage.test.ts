import { describe, expect, it } from 'vitest';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { useDatabase } from '../../support/database.ts';
import { newCatalogApp, newDevice, newTenant, report } from '../../support/tenants.ts';

const database = useDatabase();
const timezone = 'Pacific/Kiritimati';
const today = localDay(timezone);
const slack = (ms: number, day = today) => report('ann', day, 'Slack.exe', ms);
const send = (device, ...reports) => device.post('/agent/usage', { reports });

async function agent() {
  const tenant = await newTenant({ timezone });
  const { admin, C, U } = tenant;
  const total = async () => (await admin.all(U, { start_date: today, end_date: today }))[0]?.active_time_ms.value;
  return { ...tenant, total, device: await newDevice(admin, C, { unique_key: 'k' }) };
}

describe("a device's usage", () => {
  it("may be 92 days old in the client's time zone, while an import may be older", async () => {
    const { device, importUsage } = await agent();
    const reports = [slack(1, addDays(today, -92)), slack(1, addDays(today, -93))];
    expect(await send(device, ...reports)).toMatchObject({
      accepted: 1,
      rejected: [{ index: 1, message: 'activity_date is more than 92 days old' }],
    });
    expect((await importUsage(reports)).accepted).toBe(2);
  });

  it('is another source than an import labelled with its id', async () => {
    const { admin, C, device, importUsage, total } = await agent();
    await send(device, slack(100));
    await importUsage([slack(100)], device.id);
    expect(await total()).toBe(200);
    const sources = (query) => admin.all(`${C}/usage-sources`, { page_size: 1, ...query });
    for (const sort_by of ['last_report_at', 'created_at']) {
      expect(await sources({ sort_by })).toMatchObject([
        { kind: 'import', name: device.id, label: device.id, device_id: null },
        { kind: 'device', name: 'Laptop', label: null, device_id: device.id },
      ]);
    }
    expect(await sources({ q: 'LAP' })).toMatchObject([{ kind: 'device' }]);
  });

  it('outlives a delete, and goes on under the same source after enrolling again', async () => {
    const { admin, C, device, total } = await agent();
    await send(device, slack(100));
    const [source] = await admin.all(`${C}/usage-sources`);
    await admin.delete(`${C}/devices/${device.id}`);
    expect([await total(), await admin.all(`${C}/usage-sources`)]).toEqual([100, [source]]);
    await send(await newDevice(admin, C, { unique_key: 'k' }), slack(130));
    expect(await total()).toBe(130);
    expect(await admin.all(`${C}/usage-sources`)).toMatchObject([{ id: source.id }]);
  });

  it("adds to another device's, and links the user without making the device active", async () => {
    const { admin, C, device, total } = await agent();
    await Promise.all([send(device, slack(100)), send(await newDevice(admin, C), slack(30))]);
    expect(await total()).toBe(130);
    expect(await admin.all(`${C}/devices/${device.id}/users`)).toMatchObject([{ user_key: 'ann', last_seen_at: null }]);
    expect((await admin.get(`${C}/devices/${device.id}`)).status).toBe('pending');
  });
});

describe('unmatched signals', () => {
  it('are tallied by host with no user and no path, and not inflated by retries', async () => {
    const { admin, C, device } = await agent();
    const page = (path: string, ms: number) => report('zelda', today, `https://wiki.corp.test/${path}?q=hush`, ms);
    const batch = [page('payroll', 100), page('payroll', 100), page('layoffs', 10)];
    for (const answer of await Promise.all([send(device, ...batch), send(device, ...batch)])) {
      expect(answer).toEqual({ accepted: 0, unmatched: 3, rejected: [], unmatched_indexes: [0, 1, 2] });
    }
    await send(device, page('payroll', 150), page('layoffs', 5));
    expect(await admin.all(`${C}/unmatched-signals`)).toMatchObject([
      { kind: 'host', name: 'wiki.corp.test', active_time_ms: 160, session_count: 2, report_count: 2 },
    ]);
    expect(await admin.all(`${C}/users`)).toEqual([]);
    const stored = await database.asOwner('SELECT s::text, r::text FROM unmatched_signals s, unmatched_receipts r');
    expect(JSON.stringify(stored)).not.toMatch(/zelda|payroll|layoffs|hush/);
  });

  it('can be filtered and sorted', async () => {
    const { admin, C, device } = await agent();
    const earlier = addDays(today, -3);
    await send(
      device,
      report('a', earlier, 'Zed9.exe', 9),
      report('b', earlier, 'zed9', 9),
      report('a', today, 'https://a.test', 50),
    );
    const names = async (query) =>
      (await admin.all(`${C}/unmatched-signals`, { page_size: 1, ...query })).map(({ name }) => name);
    for (const sort_by of ['active_time_ms', 'last_seen_date', 'name'])
      expect(await names({ sort_by })).toEqual(['a.test', 'zed9']);
    expect(await names({ sort_by: 'report_count' })).toEqual(['zed9', 'a.test']);
    expect([await names({ kind: 'host' }), await names({ q: 'ZED' })]).toEqual([['a.test'], ['zed9']]);
  });

  it('count in full when sent again after the catalog has learned them', async () => {
    const { admin, device, total } = await agent();
    await send(device, report('ann', today, 'Homemade', 70));
    await newCatalogApp(admin, 'Homemade');
    await send(device, report('ann', today, 'Homemade', 70));
    expect(await total()).toBe(70);
  });
});
