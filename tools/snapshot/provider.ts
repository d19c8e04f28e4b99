// What the scenario's connection reads, and where its channel leads. Both are mocks on loopback.
import { MockMicrosoft } from '../mock-providers/microsoft.ts';
import {
  activeUserReport,
  appsReport,
  graphGrant,
  graphPrincipal,
  graphSku,
  graphUser,
} from '../mock-providers/microsoft-records.ts';
import type { Responder } from '../mock-providers/server.ts';

export const WEBHOOK_URL = 'https://hooks.example.com/fixture';
export const [ANN, BEN, LEAVER] = ['ann@example.org', 'ben@example.org', 'leaver@example.org'];

export const receiveWebhook: Responder = ({ url }) => (url.href === WEBHOOK_URL ? { status: 200 } : undefined);

/** It has no sign-ins, since a sync reads only the last 30 days of those. */
export function microsoftTenant(): MockMicrosoft {
  const premium = graphSku('SPB', 5);
  const proxyAddresses = [`SMTP:${ANN}`, 'smtp:a@example.org'];
  const ann = graphUser(ANN, [premium], { proxyAddresses, department: 'Sales' });
  const [known, unknown] = [graphPrincipal('Ledgerly SSO'), graphPrincipal('Mailpeek')];
  const lastUse: [string, string][] = [
    [ANN, '2026-03-18'],
    [BEN, ''],
    [LEAVER, ''],
  ];
  return Object.assign(new MockMicrosoft(), {
    skus: [premium],
    users: [
      ann,
      graphUser(BEN, [premium]),
      graphUser(LEAVER, [premium], { accountEnabled: false }),
      graphUser('guest@example.net', [], { userType: 'Guest' }),
    ],
    principals: [known, unknown],
    grants: [graphGrant(known, 'Files.Read.All', ann), graphGrant(unknown, 'Mail.Read')],
    reports: {
      getOffice365ActiveUserDetail: activeUserReport('2026-03-20', lastUse),
      getM365AppUserDetail: appsReport('2026-03-20', lastUse),
    },
  });
}
