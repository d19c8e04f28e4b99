import { describe, expect, it } from 'vitest';
import { actionsOf } from '../../dashboard/pages/review/actions.ts';
import { findingsOf } from '../../dashboard/pages/review/findings.ts';
import { defaultRange, quarterOf, rangeBefore } from '../../dashboard/pages/review/periods.ts';

const range = (start_date, end_date) => ({ start_date, end_date });
const collected = (days, observed_people = 10) => ({
  range: range('2025-01-01', '2025-03-31'),
  daysWithUse: Array(days).fill('2025-01-01'),
  overview: { users: days && 10, observed_people, total_people: 10 },
});
const grant = (app_name, app, user, reach = 'reaches_mail') => ({
  app_name,
  external_app_id: app_name,
  app,
  user: user && { id: user, username: user },
  [reach]: true,
});
const licence = (license_count, unused_licenses, monthly_waste_cents, more = {}) => ({
  license_count,
  unused_licenses,
  monthly_waste_cents,
  no_data_licenses: 0,
  over_licenses: 0,
  unassigned_licenses: null,
  ...more,
});

/** `apps` describes each app by its name. */
function find(apps: Record<string, object>, more = {}) {
  const rows = Object.entries(apps).map(([id, app]) => ({ id, people: 0, before: 0, seats: [], ...app }));
  return findingsOf({
    today: '2025-04-05',
    currency: 'EUR',
    now: collected(60),
    before: collected(60),
    apps: rows.map((row) => ({ catalog_app: { canonical_name: row.id, categories: [] }, evidence: [], ...row })),
    usage: rows.map(({ id, people, before }) => ({
      app: { id },
      unique_users: { value: people, compare_value: before },
      active_time_ms: { value: 0 },
    })),
    aiAppIds: rows.filter((row) => row.isAi).map(({ id }) => id),
    discoveredIds: [],
    licences: rows.filter((row) => row.licence).map((row) => ({ app: { id: row.id }, ...row.licence })),
    seats: Object.fromEntries(rows.map(({ id, seats }) => [id, seats.map((status) => ({ status }))])),
    sensitiveGrants: [],
    connections: [],
    ...more,
  });
}

describe('the period', () => {
  it.each([
    [null, '2025-03-03'],
    ['2025-03-03', '2025-03-03'],
    ['2025-03-02', '2025-01-01'],
    ['2024-12-31', '2025-03-03'],
  ])('with data last seen on %s starts on %s', (lastSeen, start) => {
    expect(defaultRange('2025-05-31', lastSeen).start_date).toBe(start);
  });

  it('is compared with the quarter before if it is a quarter, and otherwise with as many days', () => {
    expect(rangeBefore(quarterOf('2024-02-29'))).toEqual(range('2023-10-01', '2023-12-31'));
    expect(rangeBefore(range('2024-03-01', '2024-03-10'))).toEqual(range('2024-02-20', '2024-02-29'));
  });
});

describe('what was not checked', () => {
  it('is told apart from what was not found', () => {
    const connection = (kind, state) => ({ connections: [{ kind, parts: [{ name: 'grants', state }] }] });
    expect(find({ Idle: {} })).toMatchObject({ apps: null, access: null, savings: { isChecked: false } });
    expect(find({}, connection('okta', 'ok')).access).toBeNull();
    expect(find({}, connection('microsoft', 'unavailable')).access).toBeNull();
    expect(find({}, connection('google', 'ok')).access).toEqual([]);
  });

  it.each([
    ['nothing_now', collected(0), collected(60)],
    ['nothing_before', collected(60), collected(0)],
    ['uneven_days', collected(60), collected(29)],
    ['uneven_sources', collected(60), collected(60, 0)],
  ])('includes a comparison with %s', (obstacle, now, before) => {
    expect(find({ Slack: { people: 3 } }, { now, before }).changes).toBe(obstacle);
  });

  it('includes seats with no data, whose waste of 0 is no finding', () => {
    const { savings } = find({ Figma: { licence: licence(5, 0, 0, { no_data_licenses: 5 }) } });
    expect(savings).toEqual({ isChecked: false, seats: 0, monthlyCents: null, seatsWithoutSum: 0, noData: 5 });
  });
});

it('finds new, dropped and moving apps, and does not call one dropped that traffic still reaches', () => {
  const { changes } = find({
    New: { people: 1 },
    Dropped: { before: 4 },
    Reached: { before: 4, last_seen_date: '2025-03-01' },
    Up: { people: 6, before: 4 },
    Down: { people: 1, before: 9 },
    Steady: { people: 52, before: 50 },
  });
  expect(changes).toMatchObject({
    added: [{ id: 'New' }],
    dropped: [{ id: 'Dropped' }],
    movers: [{ id: 'Down' }, { id: 'Up' }],
  });
});

it("sums the licence list's waste, and counts seats that lack a price or a count beside it", () => {
  const seats = ['leaver', 'unused', 'no_data', 'kept', 'active'];
  const { savings } = find({
    Held: { seats, licence: licence(7, 4, 4_000, { unassigned_licenses: 2, no_data_licenses: 1 }) },
    Overfull: { seats, licence: licence(4, 1, 500, { unassigned_licenses: 0, no_data_licenses: 1 }) },
    Unpriced: { licence: licence(9, 3, null) },
    Uncounted: { seats, license_monthly_cost_cents: 900 },
  });
  expect(savings).toEqual({ isChecked: true, seats: 10, monthlyCents: 4_500, seatsWithoutSum: 5, noData: 3 });
});

it('recommends urgent risks, then savings by size, then decisions, then ways to see more', () => {
  const approved = { is_approved: true, people: 2 };
  const findings = find(
    {
      Canva: { people: 9 },
      Unpriced: { ...approved, licence: licence(50, 40, null) },
      Cheap: { ...approved, licence: licence(9, 7, 700), renewal_date: '2025-05-01' },
      Dear: { ...approved, licence: licence(3, 1, 9_000) },
      Full: { ...approved, licence: licence(1, 0, 0, { over_licenses: 1 }), renewal_date: '2025-04-05' },
      Lapsed: { ...approved, renewal_date: '2025-04-04' },
      Chatbot: { people: 1, isAi: true },
      AnyDesk: { is_prohibited: true, last_seen_date: '2025-02-02' },
      Unseen: { is_prohibited: true, last_seen_date: '2024-02-02' },
    },
    {
      now: collected(60, 8),
      sensitiveGrants: [
        grant('Mailer', null, 'ann'),
        grant('Mailer', null, 'ann', 'reaches_files'),
        grant('Backup', null, null, 'reaches_files'),
        grant('Dear', { id: 'Dear', canonical_name: 'Dear', is_approved: true }, 'bob'),
      ],
    },
  );
  const actions = actionsOf(findings);
  expect(actions.map(({ title }) => title)).toEqual([
    'Stop the use of AnyDesk',
    'Confirm or withdraw the access of Backup to files',
    'Confirm or withdraw the access of Mailer to mail and files',
    'Give up 1 seat of Dear',
    'Give up 7 seats of Cheap',
    'Give up 40 seats of Unpriced',
    'Approve or prohibit 1 AI tool',
    'Check that you have enough seats of Full',
    'Decide whether to renew Full',
    'Approve or prohibit 1 other app',
    'Extend measuring to 2 more people',
    'Send us your software invoices',
  ]);
  expect(actions[2].reason).toContain('by 1 person');
  expect(actions[4].reason).toContain('It renews on May 1, 2025');
});
