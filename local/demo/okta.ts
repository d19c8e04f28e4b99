// The demo's Okta connection, and the made-up organisation that the local stack serves to it.
import type { LogEvent } from '@okta/okta-sdk-nodejs';
import { addDays, countDays, localDay } from '../../shared/calendar.ts';
import { type LoopbackServer, serveOnLoopback } from '../loopback-server.ts';
import { COMPANIES, type Company } from './companies.ts';
import { type DemoAccount, type DemoClient, savedClients } from './demo-account.ts';
import { answerAsOkta, type OktaOrganisation, oktaApp, oktaSignIn, oktaUser } from './okta-api.ts';
import { peopleOf } from './people.ts';
import { usageOf } from './usage.ts';

const COMPANY = COMPANIES.find(({ suite }) => suite === 'google') as Company;
/** An Okta organisation's name has no dot, so this is nobody's. */
export const DEMO_OKTA_DOMAIN = `${COMPANY.domain}.okta.com`;
const SECRET = 'demo';
const DAYS_BEFORE_CREATION = 30;

/** The apps behind single sign-on, by the signal that their use gives. */
const SIGNALS = new Map([
  ['Slack.app', 'Slack'],
  ['https://www.figma.com/files', 'Figma'],
  ['https://github.com/pulls', 'GitHub'],
]);
/** No agent sees it, so it shows an app that is known from sign-ins alone. */
const PHONE_APP = 'Personio';

function organisationOf(createdOn: string): OktaOrganisation {
  const users = new Map(
    peopleOf(COMPANY).map(({ key, name, employed: [, left] }) => {
      const status = left === Infinity ? 'ACTIVE' : 'DEPROVISIONED';
      return [key, oktaUser(`00u-${key}`, key, { status, profile: { displayName: name } })];
    }),
  );
  const start = addDays(createdOn, -DAYS_BEFORE_CREATION);
  const days = Array.from({ length: countDays({ start, end: localDay('UTC') }) }, (_, at) => addDays(start, at));
  const events = days.flatMap(usageOf(COMPANY, createdOn)).flatMap((report): LogEvent[] => {
    const [user, app] = [users.get(report.user_key), SIGNALS.get(report.url ?? report.process ?? '')];
    const time = new Date(`${report.activity_date}T08:00:00Z`);
    if (!user || !app || time > new Date()) return [];
    const isMonday = time.getUTCDay() === 1;
    return (isMonday && app === 'Slack' ? [app, PHONE_APP] : [app]).map((each) => oktaSignIn(user, each, +time));
  });
  const apps = [...SIGNALS.values(), PHONE_APP].map((label) => {
    const ids = new Set(
      events.filter(({ target }) => target?.[0]?.alternateId === label).map(({ actor }) => actor?.id),
    );
    return oktaApp(
      label,
      [...users.values()].filter(({ id }) => ids.has(id)),
    );
  });
  return { secret: SECRET, users: [...users.values()], apps, events };
}

/** Answers at `<url>/<host>/<path>`, for the demo in the data folder `directory`. */
export function startDemoOkta(directory: string): Promise<LoopbackServer> {
  return serveOnLoopback((request, response) => {
    const client = savedClients(directory)[COMPANY.domain];
    const url = URL.parse(`https:/${request.url}`);
    if (!client || !url) return void response.writeHead(404).end();
    const organisation = organisationOf(localDay(COMPANY.timezone, new Date(client.created_at)));
    const { status, headers, body } = answerAsOkta(organisation, url, request.headers.authorization);
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  });
}

/** It is paused, so that the demo's figures change, and a provider is called, only when someone asks for a sync. */
export async function ensureConnection(account: DemoAccount, company: Company, client: DemoClient): Promise<void> {
  if (company !== COMPANY || client.is_connected) return;
  const path = `/clients/${client.id}/connections`;
  await account.admin.offer(path, { kind: 'okta', domain: DEMO_OKTA_DOMAIN, secret: SECRET });
  for (const { id, domain } of await account.admin.all<{ id: string; domain: string | null }>(path)) {
    if (domain === DEMO_OKTA_DOMAIN) await account.admin.patch(`${path}/${id}`, { is_paused: true });
  }
  client.is_connected = true;
  account.save();
}
