import { expect, it } from 'vitest';
import { graphError, MockMicrosoft } from '../../../tools/mock-providers/microsoft.ts';
import {
  activeUserReport,
  appsReport,
  copilotReport,
  graphGrant,
  graphPrincipal,
  graphSignIn,
  graphSku,
  graphUser,
} from '../../../tools/mock-providers/microsoft-records.ts';
import { injectFaults } from '../../../tools/mock-providers/server.ts';
import { daysAgo, fault, HOUR_MS, noonOf, useProviders } from './connected.ts';

const connect = useProviders();
const [ANN, BOB, CAT, GUEST] = [
  'ann@example.com',
  'bob@example.com',
  'cat@example.com',
  'gus_guest.example#ext#@example.com',
];
const [PREMIUM, COPILOT] = ['Microsoft 365 Business Premium', 'Microsoft Copilot'];
const MICROSOFT = { appOwnerOrganizationId: 'f8cdef31-a31e-4b4a-93e4-5f571e91255a' };

function tenant() {
  const mock = new MockMicrosoft();
  const [premium, copilot, free] = [
    graphSku('SPB', 5),
    graphSku('Microsoft_365_Copilot', 2),
    graphSku('FLOW_FREE', 10_000),
  ];
  const proxyAddresses = ['SMTP:Ann.Sample@example.com', 'smtp:a@example.com', 'x500:/o=Org', 'SIP:sip@example.com'];
  const ann = graphUser(ANN, [premium, copilot, free], { mail: null, proxyAddresses, department: 'Sales' });
  const bob = graphUser(BOB, [premium, copilot]);
  const cat = graphUser(CAT, [premium], { accountEnabled: false });
  const guest = graphUser(GUEST, [], { userType: 'Guest', mail: null, proxyAddresses: [] });
  const [slack, zoom] = [graphPrincipal('Slack'), graphPrincipal('Zoom')];
  const appRoles = [{ id: 'role', value: 'Files.Read.All' }];
  const graph = graphPrincipal('Microsoft Graph', {
    ...MICROSOFT,
    appId: '00000003-0000-0000-c000-000000000000',
    appRoles,
  });
  Object.assign(mock, {
    maxPageSize: 2,
    skus: [premium, copilot, free],
    users: [ann, bob, cat, guest],
    principals: [slack, zoom, graph],
    grants: [
      graphGrant(slack, ' openid User.Read', ann),
      graphGrant(slack, 'Mail.Read', ann),
      graphGrant(slack, 'Mail.Read', graphUser('deleted@example.com')),
      graphGrant(zoom, 'Calendars.Read'),
      graphGrant(graph, 'Mail.Read', bob),
    ],
    roleAssignments: [{ resourceId: graph.id, principalId: zoom.id, appRoleId: 'role' }],
    signIns: [
      graphSignIn(ann, 'Slack', noonOf(daysAgo(3))),
      graphSignIn(ann, 'Slack', noonOf(daysAgo(3)) + HOUR_MS),
      graphSignIn(bob, 'Zoom', noonOf(daysAgo(29))),
      graphSignIn(bob, 'Slack', noonOf(daysAgo(4)), { status: { errorCode: 50126 } }),
      graphSignIn(guest, 'Slack', noonOf(daysAgo(5)), { userPrincipalName: 'other@guest.example' }),
    ],
    reports: {
      getOffice365ActiveUserDetail: activeUserReport(daysAgo(2), [
        [ANN, daysAgo(2)],
        [BOB, ''],
        [CAT, ''],
      ]),
      getM365AppUserDetail: appsReport(daysAgo(2), [
        [ANN, daysAgo(6)],
        [BOB, ''],
        [CAT, ''],
      ]),
      getMicrosoft365CopilotUsageUserDetail: copilotReport(daysAgo(2), [
        [ANN, daysAgo(7)],
        [BOB, ''],
      ]),
    },
  });
  return { mock, ann, bob, premium, slack };
}

const PEOPLE = [`${ANN} true`, `${BOB} true`, `${CAT} false`, `${GUEST} true`];
const SEATS = [`${ANN} ${PREMIUM}`, `${ANN} ${COPILOT}`, `${BOB} ${PREMIUM}`, `${BOB} ${COPILOT}`, `${CAT} ${PREMIUM}`];
const REPORTED = [
  `${ANN} ${COPILOT} ${daysAgo(7)}`,
  `${ANN} Microsoft Excel ${daysAgo(6)}`,
  `${ANN} Microsoft Teams ${daysAgo(2)}`,
];
const SIGNED_IN = [`${ANN} Slack ${daysAgo(3)}`, `${BOB} Zoom ${daysAgo(29)}`, `${GUEST} Slack ${daysAgo(5)}`];
const GRANTS = [
  `${ANN} Slack consent Mail.Read User.Read openid +mail`,
  'everyone Zoom consent Calendars.Read Files.Read.All +files',
];
const EVERYTHING = [PEOPLE, SEATS, [...REPORTED, ...SIGNED_IN], GRANTS];

const at = (pattern: RegExp, answer) => (request) => (pattern.test(request.url.href) ? answer : undefined);

it('finds people, seats, use and grants, and who is idle; a second sync reads only what is new', async () => {
  const { mock, bob } = tenant();
  const { sync, everything, contacts, apps, admin, C } = await connect(mock);
  expect((await sync()).troubles).toEqual({});
  expect(await everything()).toEqual(EVERYTHING);
  const users = await admin.all(`${C}/users`);
  expect(users.find((user) => user.user_key === ANN)).toMatchObject({
    aliases: ['a@example.com', 'ann.sample@example.com'],
    departments: [{ name: 'Sales' }],
  });
  expect(users.filter((user) => user.is_guest).map((user) => user.user_key)).toEqual([GUEST]);
  const found = await apps();
  const statuses = async (name: string) => {
    const period = { start_date: daysAgo(29), end_date: daysAgo(0) };
    const seats = await admin.all(`${C}/analytics/apps/${found[name].id}/licenses/seats`, period);
    return Object.fromEntries(seats.map(({ user, status }) => [user.user_key, status]));
  };
  expect(await statuses(PREMIUM)).toEqual({ [ANN]: 'active', [BOB]: 'unused', [CAT]: 'leaver' });
  expect(await statuses(COPILOT)).toEqual({ [ANN]: 'active', [BOB]: 'unused' });

  const { urls } = await sync();
  const [, from] = urls
    .find(({ pathname }) => pathname.endsWith('signIns'))
    .searchParams.get('$filter')
    .match(/ge (\S+)/);
  expect(Math.round((Date.now() - Date.parse(from)) / HOUR_MS)).toBe(24);
  expect(await everything()).toEqual(EVERYTHING);
  expect(await apps()).toEqual(found);

  const late = new Date(Date.now() - 3 * HOUR_MS);
  mock.signIns.push(graphSignIn(bob, 'Dropbox', +late));
  await sync();
  expect(await contacts()).toContain(`${BOB} Dropbox ${late.toISOString().slice(0, 10)}`);
});

it('loses no page to throttling, faults, dropped connections and expired tokens', async () => {
  const { mock } = tenant();
  mock.tokens.usesEach = 4;
  const { sync, everything } = await connect(mock);
  const faults = injectFaults(3, [fault(429), fault(503), { status: 429 }, fault(500), { status: 0 }, fault(504)]);
  const { status, troubles } = await sync(faults);
  expect([status, troubles]).toEqual(['done', {}]);
  expect(await everything()).toEqual(EVERYTHING);
  expect(faults.injected.size).toBe(5);
  expect(mock.tokens.issued).toBeGreaterThan(3);
});

it('counts only the seats that are paid for', async () => {
  const { mock } = tenant();
  const units = (enabled, warning, suspended) => ({ prepaidUnits: { enabled, warning, suspended } });
  const [trial, mixed] = [graphSku('SPE_E5', 25), graphSku('SPE_E3', 35)];
  mock.skus.push(
    trial,
    mixed,
    graphSku('O365_BUSINESS_PREMIUM', 0, units(4, 2, 9)),
    graphSku('O365_BUSINESS_ESSENTIALS', 0, units(0, 3, 0)),
    graphSku('ENTERPRISEPACK', 0, units(0, 0, 7)),
    graphSku('NEW_GIVEAWAY', 1_000_000),
    graphSku('NEW_PRODUCT', 6),
    graphSku('NEW_THING_TRIAL', 25),
    graphSku('NEW_FOR_THE_COMPANY', 1, { appliesTo: 'Company' }),
  );
  mock.subscriptions = [
    { skuId: trial.skuId, isTrial: true, status: 'Enabled', totalLicenses: 25 },
    { skuId: mixed.skuId, isTrial: true, status: 'Enabled', totalLicenses: 25 },
    { skuId: mixed.skuId, isTrial: false, status: 'Enabled', totalLicenses: 10 },
  ];
  const { sync, apps } = await connect(mock);
  await sync();
  const counted = Object.entries(await apps()).filter(([, app]) => app.license_count !== null);
  expect(Object.fromEntries(counted.map(([name, app]) => [name, app.license_count]))).toEqual({
    [PREMIUM]: 5,
    [COPILOT]: 2,
    'Microsoft 365 E3': 10,
    'Microsoft 365 Business Standard': 4,
    'Microsoft 365 Business Basic': 3,
    NEW_PRODUCT: 6,
  });
});

it("follows a rename, a leaver and a revocation, and keeps staff's price", async () => {
  const { mock, ann, bob, premium } = tenant();
  const { sync, people, seats, grants, apps, admin, C } = await connect(mock);
  await sync();
  await admin.patch(`${C}/apps/${(await apps())[PREMIUM].id}`, { license_monthly_cost_cents: 2_200 });
  Object.assign(ann, { userPrincipalName: 'ann.new@example.com', proxyAddresses: [] });
  premium.prepaidUnits.enabled = 4;
  mock.users = mock.users.filter((user) => user !== bob);
  mock.grants = mock.grants.filter((grant) => grant.principalId !== ann.id);

  expect((await sync()).troubles).toEqual({});
  expect(await people()).toEqual(PEOPLE.with(1, `${BOB} false`));
  expect((await admin.all(`${C}/users`, { q: 'ann' }))[0].aliases).toContain('ann.new@example.com');
  expect(await seats()).toEqual(SEATS.filter((seat) => !seat.startsWith(BOB)));
  expect(await grants()).toEqual(GRANTS.slice(1));
  expect((await apps())[PREMIUM]).toMatchObject({ license_count: 4, license_monthly_cost_cents: 2_200 });
});

it('disables nobody, and removes no seat or grant, when a list cannot be read to its end', async () => {
  const { mock } = tenant();
  const { sync, everything } = await connect(mock);
  await sync();
  const page = (next: string) => ({ status: 200, body: { value: [], '@odata.nextLink': next } });
  const circle = 'https://graph.microsoft.com/v1.0/users?skiptoken=again';
  const ofPeople = ['people', 'licences', 'grants'];
  const cases = [
    [at(/users.*skiptoken/, fault(503)), ofPeople, /kept failing/],
    [at(/users.*skiptoken/, { status: 200, body: '{"value":[{' }), ofPeople, /cannot read/],
    [at(/users.*skiptoken/, page(circle)), ofPeople, /circle/],
    [at(/users.*skiptoken/, page('https://elsewhere.example.com/users')), ofPeople, /was stopped/],
    [at(/Skus.*skiptoken/, fault(429)), ['licences'], /limiting requests/],
    [at(/Grants.*skiptoken/, graphError(400, 'BadRequest')), ['grants'], /HTTP 400, BadRequest/],
    [at(/appRoleAssignedTo/, fault(503)), [], /^$/],
  ];
  for (const [responder, failed, words] of cases) {
    const { status, troubles, urls } = await sync(responder);
    expect([status, Object.keys(troubles)]).toEqual(['done', failed]);
    expect(troubles[failed[0]] ?? '').toMatch(words);
    expect(urls.map(({ hostname }) => hostname)).not.toContain('elsewhere.example.com');
    expect(await everything()).toEqual(EVERYTHING);
  }
});

it('reads the same days again after sign-ins failed half-way, and gives people without their licences', async () => {
  const { sync, people, seats, everything } = await connect(tenant().mock);
  const { troubles } = await sync(at(/signIns.*skiptoken|subscribedSkus/, fault(503)));
  expect(Object.keys(troubles)).toEqual(['licences', 'sign_ins']);
  expect([await people(), await seats()]).toEqual([PEOPLE, []]);
  await sync();
  expect(await everything()).toEqual(EVERYTHING);
});

it('gives all the rest without P1, named reports or application permissions', async () => {
  const { mock } = tenant();
  const concealed = activeUserReport(daysAgo(2), [['0123456789ABCDEF0123456789ABCDEF', daysAgo(2)]]);
  const reports = { getOffice365ActiveUserDetail: concealed, getM365AppUserDetail: '' };
  Object.assign(mock, { hasP1: false, roleAssignments: undefined, reports });
  const { sync, everything } = await connect(mock);
  const { status, troubles } = await sync();
  expect([status, troubles]).toEqual([
    'done',
    {
      reports: expect.stringMatching(/^unavailable: .*concealed.*Org settings/),
      sign_ins: expect.stringMatching(/^unavailable: .*P1.*import/),
    },
  ]);
  expect(await everything()).toEqual([PEOPLE, SEATS, [], GRANTS.with(1, 'everyone Zoom consent Calendars.Read')]);
});

it('takes a tenant without Copilot for no failure, and names each missing permission', async () => {
  const { mock } = tenant();
  delete mock.reports.getMicrosoft365CopilotUsageUserDetail;
  const { sync } = await connect(mock);
  expect((await sync()).parts.reports).toMatchObject({ state: 'ok', message: expect.stringMatching(/Copilot/) });
  const needs = { 'Reports.Read.All': 'reports', 'AuditLog.Read.All': 'sign_ins', 'Directory.Read.All': 'people' };
  for (const [permission, part] of Object.entries(needs)) {
    mock.permissions.delete(permission);
    const { status, parts } = await sync();
    expect([status, parts[part].state, parts[part].message]).toEqual([
      'done',
      'unavailable',
      expect.stringContaining(permission),
    ]);
    mock.permissions.add(permission);
  }
});

it('says why Microsoft refuses to sign in', async () => {
  const { mock } = tenant();
  const { sync, admin, path } = await connect(mock);
  const failed = (words: RegExp) => ({ status: 'failed', message: expect.stringMatching(words) });
  expect(await sync(at(/users/, graphError(401, 'Authorization_IdentityNotFound')))).toMatchObject(failed(/consent/));
  for (const [refusal, words] of [
    [7000229, /grant admin consent/],
    [7000222, /expired.*new secret/],
    [1, /AADSTS1\b/],
  ]) {
    mock.refusal = refusal;
    expect(await sync()).toMatchObject(failed(words));
  }
  await admin.patch(path, { secret: 'not the secret' });
  expect(await sync()).toMatchObject(failed(/secret is invalid/));
});
