// The scenario's second client, which is known from a connection and a log, and has seats, policies and alerts.
import type { DemoApi } from '../../local/demo/demo-api.ts';
import type { MockProviders } from '../mock-providers/server.ts';
import { ANN, BEN, LEAVER, microsoftTenant, receiveWebhook, WEBHOOK_URL } from './provider.ts';

type WithId = { id: string };

export interface Surroundings {
  /** Every request to a third party must be diverted to these. */
  mocks: MockProviders;
  /** Gives the workers a turn. */
  work(): Promise<unknown>;
}

/** What was sealed, so that a later release can show that it still opens it. */
export interface Sealed {
  connection: { path: string; settings: object };
  channel: { path: string; secret: string };
}

const MAX_TURNS = 200;
const RANGE = 'start_date=2026-03-01&end_date=2026-03-20';
const LOG = `timestamp,domain,query_type,status,device_name
2026-03-04T08:00:00Z,ledgerly.example.com,A,,LT-ANN
2026-03-05T08:00:00Z,remotely.example.com,A,,LT-BEN
2026-03-06T08:00:00Z,remotely.example.com,A,,RECEPTION
2026-03-06T09:00:00Z,unknown.example.net,A,,LT-ANN
`;

export async function assessClient(admin: DemoApi, { mocks, work }: Surroundings) {
  const create = async (path: string, body: unknown): Promise<string> => (await admin.post<WithId>(path, body)).id;
  async function until(path: string, wanted: string): Promise<string> {
    for (let turns = 0; turns < MAX_TURNS; turns++) {
      await work();
      const answer = await admin.get<{ status: string }>(path);
      if (answer.status === wanted) return path;
      if (answer.status === 'failed') throw new Error(`${path} failed: ${JSON.stringify(answer)}`);
    }
    throw new Error(`${path} is still not ${wanted}`);
  }

  const clientId = await create('/clients', { name: 'Atelier', timezone: 'Europe/Paris' });
  const C = `/clients/${clientId}`;
  await admin.patch(C, { currency: 'EUR', retention_days: 36_500 });

  const webApp = (canonical_name: string, host: string): Promise<string> =>
    create('/catalog-apps', { canonical_name, type: 'browser', url_patterns: [host] });
  const ledgerly = await webApp('Ledgerly Online', 'ledgerly.example.com');
  const remotely = await webApp('Remotely Yours', 'remotely.example.com');
  const suite = await create('/catalog-apps', {
    canonical_name: 'Ledger Plan',
    type: 'browser',
    member_ids: [ledgerly],
  });
  const L = `/catalog-apps/${ledgerly}`;
  await admin.post(`${L}/visitor-patterns`, { pattern: 'ledgerly.example.com/invoice/*' });
  await admin.post(`${L}/sign-in-names`, { name: 'Ledgerly SSO' });
  await admin.post('/app-policies', { catalog_app_id: ledgerly, status: 'approved' });
  await admin.post('/app-policies', { catalog_app_id: remotely, status: 'prohibited', note: 'Use our own' });

  const tenant = microsoftTenant();
  mocks.responders.push(tenant.respond, receiveWebhook);
  const connection = `${C}/connections/${await create(`${C}/connections`, tenant.settings)}`;
  await admin.patch(connection, { is_paused: true });
  const sync = await until(`${C}/jobs/${await create(`${connection}/sync`, undefined)}`, 'done');

  const webhook = { kind: 'webhook', url: WEBHOOK_URL, events: ['app.prohibited_used'], client_ids: [clientId] };
  const { id: channelId, secret } = await admin.post<WithId & { secret: string }>('/alert-channels', webhook);
  const channel = `/alert-channels/${channelId}`;

  const files = [{ size_bytes: Buffer.byteLength(LOG) }];
  const links = await admin.post<{ uploads: [WithId & { upload_url: string }] }>(`${C}/log-uploads`, { files });
  await fetch(links.uploads[0].upload_url, { method: 'PUT', body: LOG });
  const log = { uploads: [{ upload_id: links.uploads[0].id, name: 'dns.csv' }], map: `LT-ANN,${ANN}\nLT-BEN,${BEN}` };
  const logImport = await until(`${C}/log-imports/${await create(`${C}/log-imports`, log)}`, 'done');

  // The test's turn also makes the alerts' deliveries, if nothing has yet.
  await until(`${channel}/deliveries/${await create(`${channel}/test`, undefined)}`, 'delivered');
  for (const { id } of await admin.all<WithId>(`${channel}/deliveries`)) {
    await until(`${channel}/deliveries/${id}`, 'delivered');
  }
  const [alert] = await admin.all<WithId>('/alerts');
  await admin.post(`/alerts/${alert?.id}/acknowledge`, undefined);

  const users = await admin.all<WithId & { user_key: string }>(`${C}/users`);
  const user_ids = [ANN, BEN, LEAVER].map((key) => users.find((user) => user.user_key === key)?.id);
  const plan = await create(`${C}/apps`, { catalog_app_id: suite });
  const licence = { license_count: 4, license_monthly_cost_cents: 1_250, renewal_date: '2099-01-31' };
  await admin.patch(`${C}/apps/${plan}`, licence);
  await admin.post(`${C}/apps/${plan}/seats`, { user_ids });
  await admin.patch(`${C}/apps/${plan}/seats/${user_ids[1]}`, { kept_reason: 'Parental leave' });

  const sealed: Sealed = {
    connection: { path: connection, settings: tenant.settings },
    channel: { path: channel, secret },
  };
  const paths = [
    ...[C, connection, sync, logImport, channel, `${channel}/deliveries`, '/app-policies', '/alerts'],
    // Only the private apps, since a release may reword the starter catalog's.
    ...['apps?q=Ledger', 'apps?q=Remotely', 'users', 'grants', 'usage-sources', 'unmatched-signals'].map(
      (list) => `${C}/${list}`,
    ),
    ...[`/catalog-apps/${suite}`, `${L}/visitor-patterns`, `${L}/sign-in-names`],
    ...['utilization', 'licenses', `${plan}/licenses/seats`].map((view) => `${C}/analytics/apps/${view}?${RANGE}`),
    `/analytics/apps/${remotely}/clients?${RANGE}`,
  ];
  return { sealed, paths };
}
