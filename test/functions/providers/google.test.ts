import { expect, it } from 'vitest';
import { googleError, googleEvent, googleUser, MockGoogle } from '../../../tools/mock-providers/google.ts';
import { injectFaults } from '../../../tools/mock-providers/server.ts';
import { daysAgo, fault, HOUR_MS, noonOf, useProviders } from './connected.ts';

const connect = useProviders();
const [ANN, BOB, CAT] = ['ann@example.com', 'bob@example.com', 'cat@example.com'];
const [MAIL, DRIVE] = ['gmail.readonly', 'drive.file'].map((name) => `https://www.googleapis.com/auth/${name}`);

function account() {
  const mock = new MockGoogle();
  const ann = googleUser(ANN, { aliases: ['a@example.com'], organizations: [{ department: 'Sales', primary: true }] });
  const bob = googleUser(BOB);
  const event = (user, name, app, days, scopes?) => googleEvent(user, name, app, noonOf(daysAgo(days)), scopes);
  mock.maxPageSize = 2;
  mock.users = [ann, bob, googleUser(CAT, { suspended: true })];
  mock.activities = [
    event({ ...ann, primaryEmail: 'former.name@example.com' }, 'authorize', 'Slack', 170, [MAIL]),
    event(ann, 'authorize', 'Slack', 5, ['openid']),
    event(bob, 'authorize', 'Zoom', 9, [MAIL]),
    event(bob, 'revoke', 'Zoom', 8),
    event(bob, 'authorize', 'Zoom', 7, [DRIVE]),
    event(bob, 'authorize', 'Notion', 100),
    event(bob, 'revoke', 'Notion', 6),
    event(bob, 'authorize', 'Google Chrome', 4),
    event(bob, 'activity', 'Dropbox', 4),
    event(ann, 'login_success', 'Salesforce', 3),
    event(bob, 'login_failure', 'Salesforce', 3),
  ];
  return { mock, ann };
}

const contact = (who: string, app: string, ...days: number[]) => days.map((each) => `${who} ${app} ${daysAgo(each)}`);
const GRANTS = [`${ANN} Slack consent ${MAIL} openid +mail`, `${BOB} Zoom consent ${DRIVE} +files`];
const EVERYTHING = [
  [`${ANN} true`, `${BOB} true`, `${CAT} false`],
  [],
  [
    contact(ANN, 'Salesforce', 3),
    contact(ANN, 'Slack', 170, 5),
    contact(BOB, 'Notion', 100),
    contact(BOB, 'Zoom', 9, 7),
  ].flat(),
  GRANTS,
];

it('finds people, sign-ins and standing grants despite rate limits, and then reads only what is new', async () => {
  const { mock, ann } = account();
  mock.tokens.usesEach = 10;
  const { sync, everything, grants, admin, C } = await connect(mock);
  const faults = injectFaults(9, [googleError(403, 'userRateLimitExceeded'), fault(503), fault(429)]);
  const onApi = (request) => (request.method === 'GET' ? faults(request) : undefined);
  expect((await sync(onApi)).troubles).toEqual({});
  expect(await everything()).toEqual(EVERYTHING);
  expect(await admin.all(`${C}/users`, { q: ANN })).toMatchObject([
    { aliases: ['a@example.com'], departments: [{ name: 'Sales' }] },
  ]);

  const starts = (await sync()).urls.flatMap((url) => url.searchParams.get('startTime') ?? []);
  expect(starts.map((start) => Math.round((Date.now() - Date.parse(start)) / HOUR_MS))).toEqual([24, 24, 24, 24]);
  expect(await everything()).toEqual(EVERYTHING);

  mock.activities.push(googleEvent(ann, 'revoke', 'Slack', Date.now() - 3 * HOUR_MS));
  await sync();
  expect(await grants()).toEqual(GRANTS.slice(1));
});

it('disables nobody when a page fails, and makes up for it at the next sync', async () => {
  const { sync, everything, people } = await connect(account().mock);
  const failing =
    (path: string) =>
    ({ url }) =>
      url.pathname.endsWith(path) && url.searchParams.has('pageToken') ? fault(503) : undefined;
  expect(Object.keys((await sync(failing('/token'))).troubles)).toEqual(['sign_ins', 'grants']);
  expect(Object.keys((await sync(failing('/users'))).troubles)).toEqual(['people', 'grants']);
  expect(await people()).toEqual(EVERYTHING[0]);
  await sync();
  expect(await everything()).toEqual(EVERYTHING);
});

it('names the remedy for a missing privilege, delegation or admin', async () => {
  const { mock } = account();
  const { sync, admin, path } = await connect(mock);
  const denied = await sync(({ url }) =>
    url.pathname.includes('/reports/') ? googleError(403, 'forbidden') : undefined,
  );
  expect(denied).toMatchObject({
    status: 'done',
    troubles: { sign_ins: expect.stringMatching(/^unavailable.*Reports/) },
  });
  mock.delegatedScopes.pop();
  expect(await sync()).toMatchObject({ status: 'failed', message: expect.stringMatching(/delegation.*numeric/) });
  await admin.patch(path, { admin_email: 'nobody@example.com' });
  expect(await sync()).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/no user with the admin's address/),
  });
});
