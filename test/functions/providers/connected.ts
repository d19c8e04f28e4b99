// A client that is connected to a mock of its provider, through the endpoints and the real worker.
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { addDays, localDay } from '../../../shared/calendar.ts';
import { type MockProviders, startMockProviders } from '../../../tools/mock-providers/server.ts';
import { useAws } from '../../support/aws.ts';
import { useDatabase } from '../../support/database.ts';
import { newTenant } from '../../support/tenants.ts';

export const daysAgo = (days: number) => addDays(localDay('UTC'), -days);
export const noonOf = (day: string) => Date.parse(`${day}T12:00:00Z`);
export const HOUR_MS = 3_600_000;
/** A fault that asks for no wait. */
export const fault = (status: number) => ({ status, headers: { 'retry-after': '0' } });

export function useProviders() {
  const database = useDatabase();
  const aws = useAws();
  let mocks: MockProviders;
  beforeAll(async () => {
    mocks = await startMockProviders();
    aws.divertProviders(mocks.url);
  });
  beforeEach(() => {
    mocks.responders.length = 0;
  });
  afterAll(() => mocks.stop());

  return async function connect({ settings, respond }) {
    mocks.responders.push(respond);
    const { admin, client, C } = await newTenant();
    const { id } = await admin.post(`${C}/connections`, settings);
    const lines = async (query: string) =>
      (await database.asOwner(query, [client.id])).map((row) => Object.values(row).join(' ')).sort();
    const named = (appId: string) => `JOIN users u ON u.id = user_id JOIN apps a ON a.id = ${appId}
      JOIN catalog_applications c ON c.id = a.catalog_app_id WHERE u.client_id = $1`;
    const stored = {
      people: () => lines(`SELECT user_key, is_enabled FROM users WHERE client_id = $1`),
      seats: () => lines(`SELECT user_key, canonical_name FROM app_seats ${named('app_id')}`),
      contacts: () =>
        lines(`SELECT user_key, canonical_name, activity_date::text FROM app_usage_reports ${named('application_id')}
               AND total_active_ms = 0 AND total_session_count = 1`),
      grants: async () =>
        (await admin.all(`${C}/grants`))
          .map(({ user, app_name, kind, scopes, reaches_mail, reaches_files }) =>
            [
              user?.user_key ?? 'everyone',
              app_name,
              kind,
              ...scopes,
              reaches_mail && '+mail',
              reaches_files && '+files',
            ]
              .filter(Boolean)
              .join(' '),
          )
          .sort(),
    };
    return {
      ...stored,
      admin,
      C,
      path: `${C}/connections/${id}`,
      everything: () => Promise.all(Object.values(stored).map((read) => read())),
      apps: async () =>
        Object.fromEntries((await admin.all(`${C}/apps`)).map((app) => [app.catalog_app.canonical_name, app])),
      /** `faults` answer in front of the provider, for this sync only. */
      async sync(...faults) {
        mocks.requests.length = 0;
        mocks.responders.unshift(...faults);
        const started = await admin.post(`${C}/connections/${id}/sync`);
        await aws.drainQueue();
        mocks.responders.splice(0, faults.length);
        const { status } = await admin.get(`${C}/jobs/${started.id}`);
        const { parts, message } = await admin.get(`${C}/connections/${id}`);
        const troubled = parts.filter((part) => part.state !== 'ok');
        return {
          status,
          message,
          parts: Object.fromEntries(parts.map((part) => [part.name, part])),
          troubles: Object.fromEntries(troubled.map((part) => [part.name, `${part.state}: ${part.message}`])),
          urls: mocks.requests.map(({ url }) => url),
        };
      },
    };
  };
}
