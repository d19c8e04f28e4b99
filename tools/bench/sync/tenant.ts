// A made-up Microsoft tenant of any size, and what a sync of it must store.
import { addDays, localDay } from '../../../shared/calendar.ts';
import { MockMicrosoft } from '../../mock-providers/microsoft.ts';
import {
  activeUserReport,
  appsReport,
  copilotReport,
  graphGrant,
  graphPrincipal,
  graphSignIn,
  graphSku,
  graphUser,
} from '../../mock-providers/microsoft-records.ts';

const APPS = ['Slack', 'Zoom', 'Salesforce', 'Dropbox', 'Notion'];
const SIGN_IN_DAYS = 6;
/** A tenth of what Graph allows, so that there are many pages to lose. */
const PAGE_SIZE = 100;

export interface Tenant {
  mock: MockMicrosoft;
  /** As lines of text, which the stored rows are compared with. */
  expected: Record<'people' | 'seats' | 'contacts' | 'grants', string[]>;
}

/** For a client in UTC. */
export function tenantOf(headcount: number): Tenant {
  const mock = new MockMicrosoft();
  const expected: Tenant['expected'] = { people: [], seats: [], contacts: [], grants: [] };
  const [suite, copilot] = [graphSku('SPE_E3', headcount), graphSku('Microsoft_365_Copilot', headcount)];
  const refreshedOn = addDays(localDay('UTC'), -2);
  const lastUse: [string, string][] = [];
  Object.assign(mock, { maxPageSize: PAGE_SIZE, skus: [suite, copilot] });
  mock.principals = APPS.map((name) => graphPrincipal(name));

  for (let n = 0; n < headcount; n++) {
    const [key, accountEnabled, hasCopilot] = [`user${n}@example.com`, n % 20 > 0, n % 10 === 1];
    const user = graphUser(key, hasCopilot ? [suite, copilot] : [suite], { accountEnabled });
    mock.users.push(user);
    expected.people.push(`${key} ${accountEnabled}`);
    expected.seats.push(`${key} Microsoft 365 E3`, ...(hasCopilot ? [`${key} Microsoft Copilot`] : []));

    const teamsDay = n % 4 > 0 ? addDays(refreshedOn, -(n % 25)) : '';
    lastUse.push([key, teamsDay]);
    if (teamsDay) expected.contacts.push(`${key} Microsoft Teams ${teamsDay}`);
    for (let turn = 0; turn < SIGN_IN_DAYS; turn++) {
      const [app, day] = [APPS[(n + turn) % APPS.length] as string, addDays(refreshedOn, -4 * turn - (n % 4))];
      mock.signIns.push(graphSignIn(user, app, Date.parse(day) + (n % 86_400) * 1_000));
      expected.contacts.push(`${key} ${app} ${day}`);
    }

    const app = mock.principals[n % APPS.length] ?? {};
    mock.grants.push(graphGrant(app, 'User.Read Mail.Read', user));
    expected.grants.push(`${key} ${app.displayName}`);
  }
  const idle = lastUse.map(([key]): [string, string] => [key, '']);
  mock.reports = {
    getOffice365ActiveUserDetail: activeUserReport(refreshedOn, lastUse),
    getM365AppUserDetail: appsReport(refreshedOn, idle),
    getMicrosoft365CopilotUsageUserDetail: copilotReport(
      refreshedOn,
      idle.filter((_, n) => n % 10 === 1),
    ),
  };
  return { mock, expected };
}
