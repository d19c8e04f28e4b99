// A little of everything that a database can hold, put there through the API.

import type pg from 'pg';
import type { DemoApi } from '../../local/demo/demo-api.ts';
import { AI_CATEGORY_ID } from '../../shared/resources/catalog.ts';
import { publishTextRelease } from '../replay/text-release.ts';
import { assessClient, type Sealed, type Surroundings } from './assessed-client.ts';
import { FOLDED_DAY, passTime } from './pass-time.ts';

type WithId = { id: string };

export interface Recording {
  admin_token: string;
  device_token: string;
  /** What each GET answered. None of them depends on the day on which it is asked. */
  answers: Record<string, unknown>;
  /** Requests that were made before, and so must change nothing when they are made again. */
  repeats: { path: string; body: unknown }[];
  sealed: Sealed;
  /** How many months hold usage, counted for each client. */
  client_months: number;
}

const APPS = ['Ledgerly', 'Promptly', 'Sketchpad'];
const PEOPLE = ['zoë@example.com', 'bob@example.com', 'corp\\bob', 'erased@example.com'];
const DAYS = ['2025-12-31', '2026-01-15', '2026-02-02', '2026-03-10'];
const RANGE = 'start_date=2026-01-20&end_date=2026-03-20';
const COMPARED = `${RANGE}&compare_start_date=2025-11-21&compare_end_date=2026-01-19`;

const reports = PEOPLE.flatMap((user_key, person) =>
  [...APPS, 'unknown-tool'].flatMap((process, app) =>
    DAYS.filter((_, day) => (person + app + day) % 3 > 0).map((activity_date, day) => {
      return { user_key, activity_date, process, active_ms: 60_001 * (1 + person + 2 * app), session_count: day + 1 };
    }),
  ),
);

export async function playScenario(
  operator: DemoApi,
  owner: pg.Client,
  surroundings: Surroundings,
): Promise<Recording> {
  const partner = { name: 'Fixture IT', admin: { email: 'admin@example.com', display_name: 'Admin' } };
  const admin = operator.as((await operator.post<{ admin_api_key: string }>('/partners', partner)).admin_api_key);
  const C = `/clients/${(await admin.post<WithId>('/clients', { name: 'Café', timezone: 'Asia/Kolkata' })).id}`;
  for (const name of APPS) {
    const category_ids = name === 'Promptly' ? [AI_CATEGORY_ID] : [];
    await admin.post('/catalog-apps', { canonical_name: name, type: 'desktop', desktop_aliases: [name], category_ids });
  }
  const usage = { path: `${C}/usage-imports`, body: { source: 'fixture', reports } };
  await admin.post(usage.path, usage.body);

  const users = await admin.all<WithId & { user_key: string }>(`${C}/users`);
  const [zoe, bob, alias, erased] = PEOPLE.map((key) => users.find((user) => user.user_key === key)?.id);
  const [app] = (await admin.all<WithId>(`${C}/apps`)).map(({ id }) => id);
  const department = await admin.post<WithId>(`${C}/departments`, { name: 'R&D' });
  await admin.post(`${C}/departments/${department.id}/members`, { user_ids: [zoe] });
  await admin.patch(`${C}/apps/${app}`, {
    is_approved: true,
    owner_id: zoe,
    license_count: 5,
    license_monthly_cost_cents: 900,
  });
  await admin.post(`${C}/apps/${app}/history/notes`, { comment: 'Renewed for "2026" 🙂' });
  await admin.post(`${C}/users/${bob}/merge`, { user_id: alias });
  await admin.post(`${C}/users/${erased}/erase`, undefined);

  const { value } = await admin.post<{ value: string }>(`${C}/enrollment-tokens`, {});
  const enrolment = { enrollment_token: value, device: { unique_key: 'fixture', name: 'Laptop' } };
  const { device_token } = await admin.as('').post<{ device_token: string }>('/agent/enroll', enrolment);
  const heartbeat = { user_key: PEOPLE[0], generated_at: new Date().toISOString(), desktop_activity_count: 7 };
  await admin.as(device_token).post('/agent/heartbeats', { heartbeats: [heartbeat] });

  await publishTextRelease(operator, '1.0.0');
  const assessed = await assessClient(admin, surroundings);
  await passTime(owner);

  const U = `${C}/analytics/apps/utilization`;
  const today = heartbeat.generated_at.slice(0, 10);
  const paths = [
    ...['/me', '/partner-users', `${C}/users`, `${C}/departments`, `${C}/apps`, `${C}/apps/${app}/history`],
    ...['', '/summary', '/users', '/departments', '/categories'].map((view) => `${U}${view}?${COMPARED}`),
    `${U}?${RANGE}&department_ids=${department.id}`,
    `${C}/analytics/apps/licenses?${RANGE}`,
    `${C}/unmatched-signals`,
    `${U}/timeseries?${RANGE}&granularity=monthly`,
    `${U}/rankings?${COMPARED}&granularity=weekly`,
    `${C}/analytics/apps/${app}/utilization/users?${COMPARED}`,
    `${C}/analytics/users/${zoe}/activity?start_date=${today}&end_date=${today}&metric=activity-count`,
    `${C}/analytics/users/${zoe}/activity?start_date=${FOLDED_DAY}&end_date=${FOLDED_DAY}&metric=activity-count`,
    '/agent-releases',
    ...assessed.paths,
  ];
  const answers = await Promise.all(paths.map(async (path) => [path, await admin.get(path)]));
  return {
    admin_token: admin.token,
    device_token,
    answers: Object.fromEntries(answers),
    repeats: [usage],
    sealed: assessed.sealed,
    client_months: DAYS.length + 1,
  };
}
