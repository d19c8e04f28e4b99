import { expect, it } from 'vitest';
import { answerAsOkta, oktaApp, oktaError, oktaSignIn, oktaUser } from '../../../local/demo/okta-api.ts';
import { daysAgo, fault, noonOf, useProviders } from './connected.ts';

const connect = useProviders();
const STATES = [
  'ACTIVE',
  'DEPROVISIONED',
  'LOCKED_OUT',
  'PASSWORD_EXPIRED',
  'PROVISIONED',
  'RECOVERY',
  'STAGED',
  'SUSPENDED',
];
const keyOf = (status: string) => `${status.toLowerCase()}@example.com`;
const [ANN, BOB] = [keyOf('ACTIVE'), keyOf('LOCKED_OUT')];

function organisation() {
  const users = STATES.map((status) => oktaUser(`00u${status}`, keyOf(status), { status }));
  const [ann, , bob] = users;
  const data = {
    secret: 'an api token',
    maxPageSize: 2,
    users,
    apps: [
      oktaApp('Slack', [ann, bob]),
      oktaApp('Our portal', users, 'okta_enduser'),
      { ...oktaApp('Notion', users), status: 'INACTIVE' },
      oktaApp('Zoom', [bob]),
    ],
    events: [
      oktaSignIn(ann, 'Slack', noonOf(daysAgo(80))),
      oktaSignIn(ann, 'Okta Dashboard', noonOf(daysAgo(4))),
      oktaSignIn(ann, 'Zoom', noonOf(daysAgo(4)), { outcome: { result: 'FAILURE' } }),
      oktaSignIn(bob, 'Zoom', noonOf(daysAgo(3))),
    ],
  };
  const settings = { kind: 'okta', domain: 'mock.example.okta.com', secret: data.secret };
  return { data, ann, settings, respond: ({ url, authorization }) => answerAsOkta(data, url, authorization) };
}

const EVERYTHING = [
  STATES.map((status) => `${keyOf(status)} ${!['DEPROVISIONED', 'SUSPENDED'].includes(status)}`),
  [],
  [`${ANN} Slack ${daysAgo(80)}`, `${BOB} Zoom ${daysAgo(3)}`],
  [`${ANN} Slack assignment`, `${BOB} Slack assignment`, `${BOB} Zoom assignment`],
];

it('finds people, sign-ins and assignments, and goes on from the link that it kept', async () => {
  const mock = organisation();
  const { sync, everything, contacts } = await connect(mock);
  expect((await sync()).troubles).toEqual({});
  expect(await everything()).toEqual(EVERYTHING);

  const { urls } = await sync();
  expect(urls.filter((url) => url.pathname.endsWith('/logs')).map((url) => url.searchParams.get('after'))).toEqual([
    '4',
  ]);
  expect(await everything()).toEqual(EVERYTHING);

  mock.data.events.push(oktaSignIn(mock.ann, 'Zoom', noonOf(daysAgo(10))));
  await sync();
  expect(await contacts()).toContain(`${ANN} Zoom ${daysAgo(10)}`);
});

it('starts the log again when Okta no longer takes the link', async () => {
  const { sync } = await connect(organisation());
  await sync();
  const refusals = [oktaError(400, 'E0000001')];
  const { troubles, urls } = await sync(({ url }) => (url.pathname.endsWith('/logs') ? refusals.pop() : undefined));
  expect(troubles).toEqual({});
  expect(urls.filter((url) => url.pathname.endsWith('/logs')).map((url) => url.searchParams.get('after'))).toEqual([
    '4',
    null,
    '2',
    '4',
  ]);
});

it('changes nothing when a list fails half-way, and names the remedy for a refusal', async () => {
  const mock = organisation();
  const { sync, everything } = await connect(mock);
  await sync();
  for (const [pattern, failed] of [
    [/users.*filter/, ['people', 'grants']],
    [/Zoom\/users/, ['grants']],
  ]) {
    const { troubles } = await sync(({ url }) => (pattern.test(url.href) ? fault(503) : undefined));
    expect(Object.keys(troubles)).toEqual(failed);
    expect(await everything()).toEqual(EVERYTHING);
  }
  const denied = await sync(({ url }) => (url.pathname.endsWith('/logs') ? oktaError(403, 'E0000006') : undefined));
  expect(denied.troubles).toEqual({ sign_ins: expect.stringMatching(/^unavailable.*Read-only Administrator/) });
  mock.data.secret = 'another token';
  expect(await sync()).toMatchObject({ status: 'failed', message: expect.stringMatching(/refused the API token/) });
});
