import { describe, expect, it } from 'vitest';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { AI_CATEGORY_ID } from '../../../shared/resources/catalog.ts';
import { expectError, withQuery } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { idsOf, newCatalogApp, newTenant, report } from '../../support/tenants.ts';

useDatabase();
const times = (count: number, make) => Array.from({ length: count }, (_, at) => make(at));
const MARCH = { start_date: '2025-03-01', end_date: '2025-03-31' };
const AGAINST_FEBRUARY = { ...MARCH, compare_start_date: '2025-02-01', compare_end_date: '2025-02-28' };

describe('usage_level', () => {
  it.each([
    // users, of all users, on days, of working days
    ['0.583', 20, 50, 15, 22, 'heavy'],
    ['exactly 0.5', 1, 2, 1, 2, 'heavy'],
    ['exactly 0.5, which floating point puts below', 1, 15, 11, 15, 'heavy'],
    ['0.493', 24, 50, 1, 2, 'medium'],
    ['exactly 0.2', 1, 5, 1, 5, 'medium'],
    ['exactly 0.2, which floating point puts below', 1, 2, 1, 26, 'medium'],
    ['0.193', 9, 50, 1, 5, 'light'],
  ])('takes a score of %s', async (_, users, everyone, days, workingDays, level) => {
    const { admin, U, importUsage } = await newTenant();
    const day = (at) => addDays(MARCH.start_date, at);
    await importUsage([
      ...times(everyone, (at) => report(`user${at}`, day(0), 'firefox')),
      ...times(workingDays, (at) => report('user0', day(at), 'firefox')),
      ...times(users, (at) => report(`user${at}`, day(0), 'slack')),
      ...times(days, (at) => report('user0', day(at), 'slack')),
    ]);
    expect(await admin.all(U, { ...MARCH, q: 'slack' })).toMatchObject([{ usage_level: level }]);
  });
});

it.each([
  [15, 16, -6.3],
  [107, 119, -10.1],
  [17, 16, 6.3],
  [1999, 2000, -0.1],
  [2999, 3000, 0],
])('gives %i against %i as %d', async (value, compare_value, change_pct) => {
  const { admin, U, importUsage } = await newTenant();
  await importUsage([
    report('ann', '2025-03-10', 'slack', 1, value),
    report('ann', '2025-02-10', 'slack', 1, compare_value),
  ]);
  expect((await admin.all(U, AGAINST_FEBRUARY))[0].session_count).toEqual({ value, change_pct, compare_value });
});

describe('rankings', () => {
  it('counts a part bucket as its share of days', async () => {
    const { admin, U, importUsage } = await newTenant();
    await importUsage([report('ann', '2024-02-29', 'slack', 1000, 10)]);
    // 15 of February's 29 days and all of March: 44/29 months.
    const body = await admin.get(`${U}/rankings`, {
      granularity: 'monthly',
      start_date: '2024-02-15',
      end_date: '2024-03-31',
    });
    expect([body.by_session_count, body.by_time].map(({ leader }) => leader.metric.value)).toEqual([6.6, 659]);
  });

  it('breaks a tie by the larger change, then by name, and never picks a new app as a mover', async () => {
    const { admin, U, importUsage } = await newTenant();
    const usage = { aa: [1, 2], Cc: [2, 4], bb: [2, 4], dropped: [1, 0], fresh: [0, 9] };
    for (const [name, [before, now]] of Object.entries(usage)) {
      await newCatalogApp(admin, name);
      await importUsage([
        ...times(before, (at) => report(`user${at}`, '2025-02-10', name)),
        ...times(now, (at) => report(`user${at}`, '2025-03-10', name)),
      ]);
    }
    expect(
      (await admin.get(`${U}/rankings`, { ...AGAINST_FEBRUARY, granularity: 'daily' })).by_active_users,
    ).toMatchObject({
      leader: { app: { canonical_name: 'fresh' }, metric: { value: 9, change_pct: null, compare_value: 0 } },
      biggest_increase: { app: { canonical_name: 'bb' } },
      biggest_decrease: { app: { canonical_name: 'dropped' }, metric: { change_pct: -100 } },
    });
  });
});

describe('the timeseries', () => {
  it('keeps an ISO week whole across a new year, and counts only days inside the range', async () => {
    const { admin, U, importUsage } = await newTenant();
    await importUsage([report('ann', '2024-12-30', 'slack'), report('ann', '2025-01-05', 'zoom')]);
    const { data } = await admin.get(`${U}/timeseries`, {
      granularity: 'weekly',
      start_date: '2024-12-31',
      end_date: '2025-01-06',
    });
    expect(data).toMatchObject([
      { date: '2024-12-30', unused_apps: 1, unapproved_apps: 1 },
      { date: '2025-01-06', unused_apps: 2, unapproved_apps: 0 },
    ]);
  });

  it('is all zeros before the first usage and after today', async () => {
    const { admin, U, importUsage } = await newTenant();
    const day = (ahead) => addDays(localDay('UTC'), ahead);
    await importUsage([report('ann', day(-1), 'slack')]);
    const { data } = await admin.get(`${U}/timeseries`, {
      granularity: 'daily',
      start_date: day(-2),
      end_date: day(2),
    });
    expect([0, 1, 2, 4].map((at) => [data[at].unapproved_apps, data[at].unused_apps])).toEqual([
      [0, 0],
      [1, 0],
      [0, 1],
      [0, 0],
    ]);
  });
});

it('requires a granularity only where it matters, and holds activity to 90 days', async () => {
  const { admin, C, U, importUsage } = await newTenant();
  for (const role of ['timeseries', 'rankings']) {
    expectError(
      await admin.send('GET', withQuery(`${U}/${role}`, MARCH)),
      400,
      'invalid_parameter',
      'granularity is required',
    );
  }
  await importUsage([report('ann', '2025-03-10', 'slack')]);
  const path = `${C}/analytics/apps/${(await idsOf(admin, `${C}/apps`)).Slack}/activity?metric=user-count&start_date=2025-01-01`;
  expect((await admin.get(`${path}&end_date=2025-03-31`)).data).toHaveLength(90);
  expectError(await admin.send('GET', `${path}&end_date=2025-04-01`), 400, 'invalid_parameter', 'the most is 90');
});

it('marks the AI routes as deprecated, and links to their replacements', async () => {
  const { admin, C, U } = await newTenant();
  const { headers } = await admin.send('GET', withQuery(`${C}/analytics/apps/ai/recent/summary`, MARCH));
  expect(headers.deprecation).toMatch(/^@\d+$/);
  expect(headers.link).toBe(
    `</v2${U}/summary?category_ids=${AI_CATEGORY_ID}&filter=discovered>; rel="successor-version"`,
  );
});
