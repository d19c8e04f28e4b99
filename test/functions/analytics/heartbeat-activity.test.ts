import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newDevice, newTenant } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
afterEach(() => vi.useRealTimers());

/** Sends [instant, count, user] heartbeats on the last day of the range, and gives each series' values. */
async function chart(timezone: string, start_date: string, end_date: string, beats) {
  // A device may not send what is more than 92 days old.
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(`${end_date}T23:00:00Z`).getTime() + 86_400_000 });
  const { admin, C } = await newTenant({ timezone });
  const device = await newDevice(admin, C);
  const heartbeats = beats.map(([generated_at, count, user_key = 'ann']) => ({
    user_key,
    generated_at,
    desktop_activity_count: count,
    chrome_activity_count: count,
  }));
  for (const _ of ['sent', 'retried'])
    expect((await device.post('/agent/heartbeats', { heartbeats })).rejected).toEqual([]);
  const values = async (path, metric) =>
    (await admin.get(`${C}/analytics/${path}/activity`, { start_date, end_date, metric })).data.map(
      (point) => point.value,
    );
  return {
    ann: await values(`users/${(await idsOf(admin, `${C}/users`)).ann}`, 'activity-count'),
    device: await values(`devices/${device.id}`, 'activity-count'),
    users: await values(`devices/${device.id}`, 'user-count'),
  };
}

it.each([
  ['a 23-hour day', 'America/New_York', '2025-03-08', '2025-03-10', '2025-03-09T05:00:00Z', '2025-03-10T04:00:00Z'],
  ['a 25-hour day', 'Europe/Berlin', '2025-10-25', '2025-10-27', '2025-10-25T22:00:00Z', '2025-10-26T23:00:00Z'],
  [
    'a day without 00:00',
    'America/Santiago',
    '2025-09-06',
    '2025-09-08',
    '2025-09-07T04:00:00Z',
    '2025-09-08T03:00:00Z',
  ],
  ['a half-hour zone', 'Asia/Kolkata', '2025-02-28', '2025-03-02', '2025-02-28T18:30:00Z', '2025-03-01T18:30:00Z'],
])('cuts %s at its local midnights', async (_, timezone, start, end, begins, ends) => {
  const justBefore = (instant) => new Date(Date.parse(instant) - 1).toISOString();
  const beats = [
    [justBefore(begins), 1],
    [begins, 10],
    [justBefore(ends), 100],
    [ends, 1000],
    [begins, 5, 'bob'],
  ];
  expect(await chart(timezone, start, end, beats)).toEqual({
    ann: [2, 220, 2000],
    device: [2, 230, 2000],
    users: [1, 2, 1],
  });
});

it("agrees with Postgres's own time zones on random heartbeats", async () => {
  const minute = fc
    .nat(10 * 1440)
    .map((count) => new Date(Date.parse('2025-03-29T00:00:00Z') + count * 60_000).toISOString());
  const beats = fc.uniqueArray(fc.tuple(minute, fc.nat(99)), {
    selector: ([at]) => at,
    minLength: 150,
    maxLength: 200,
  });
  const zone = fc.constantFrom(
    'Europe/London',
    'Australia/Lord_Howe',
    'Asia/Kathmandu',
    'Pacific/Kiritimati',
    'Pacific/Pago_Pago',
  );
  const property = fc.asyncProperty(zone, beats, async (timezone, sent) => {
    const expected = await asOwner(
      `SELECT (SELECT coalesce(sum(2 * count), 0)::int FROM unnest($1::timestamptz[], $2::int[]) beat (at, count)
               WHERE (at AT TIME ZONE $3)::date = date '2025-03-30' + step) AS value
       FROM generate_series(0, 7) step`,
      [sent.map(([at]) => at), sent.map(([, count]) => count), timezone],
    );
    expect((await chart(timezone, '2025-03-30', '2025-04-06', sent)).ann).toEqual(expected.map((row) => row.value));
  });
  await fc.assert(property, { seed: 20_250_330, numRuns: 8, endOnFailure: true });
});
