// Graph's records and reports, from the little that a test or the benchmark cares about.
import type * as Graph from '@microsoft/microsoft-graph-types';

const THIRD_PARTY = '11111111-1111-4111-8111-111111111111';

export function graphSku(skuPartNumber: string, enabled: number, fields?: Graph.SubscribedSku): Graph.SubscribedSku {
  const prepaidUnits = { enabled, suspended: 0, warning: 0 };
  const skuId = crypto.randomUUID();
  return { skuId, skuPartNumber, appliesTo: 'User', capabilityStatus: 'Enabled', prepaidUnits, ...fields };
}

export function graphUser(address: string, skus: Graph.SubscribedSku[] = [], fields?: Graph.User): Graph.User {
  return {
    id: crypto.randomUUID(),
    userPrincipalName: address,
    displayName: address.split('@')[0],
    mail: address,
    proxyAddresses: [`SMTP:${address}`],
    department: null,
    accountEnabled: true,
    userType: 'Member',
    assignedLicenses: skus.map(({ skuId }) => ({ skuId, disabledPlans: [] })),
    ...fields,
  };
}

export function graphSignIn(user: Graph.User, app: string, time: number, fields?: Graph.SignIn): Graph.SignIn {
  return {
    id: crypto.randomUUID(),
    createdDateTime: new Date(time).toISOString().replace(/\.\d+/, ''),
    userId: user.id,
    userPrincipalName: user.userPrincipalName,
    userDisplayName: user.displayName,
    appId: crypto.randomUUID(),
    appDisplayName: app,
    resourceDisplayName: 'Microsoft Graph',
    isInteractive: true,
    status: { errorCode: 0, failureReason: 'Other.' },
    ...fields,
  };
}

export function graphPrincipal(displayName: string, fields?: Graph.ServicePrincipal): Graph.ServicePrincipal {
  const ids = { id: crypto.randomUUID(), appId: crypto.randomUUID(), appOwnerOrganizationId: THIRD_PARTY };
  return { ...ids, displayName, servicePrincipalType: 'Application', ...fields };
}

/** Without a user, an admin's consent for everyone. */
export function graphGrant(app: Graph.ServicePrincipal, scope: string, user?: Graph.User): Graph.OAuth2PermissionGrant {
  const consent = { consentType: user ? 'Principal' : 'AllPrincipals', principalId: user?.id ?? null };
  return { id: crypto.randomUUID(), clientId: app.id ?? '', resourceId: crypto.randomUUID(), scope, ...consent };
}

const csv = (lines: string[]): string => `\uFEFF${lines.join('\r\n')}\r\n`;

/** Each row is an address and the day of its last use, which is blank for none. */
type LastUse = [string, string][];

export function activeUserReport(refreshedOn: string, rows: LastUse): string {
  const services = ['Exchange', 'OneDrive', 'SharePoint', 'Yammer', 'Teams'];
  const columns = [
    ...['Report Refresh Date', 'User Principal Name', 'Display Name', 'Is Deleted'],
    ...services.map((service) => `Has ${service} License`),
    ...services.map((service) => `${service} Last Activity Date`),
    'Assigned Products',
  ];
  const lines = rows.map(([key, day]) => `${refreshedOn},${key},,False,True,True,True,True,True,,,,,${day},`);
  return csv([columns.join(), ...lines]);
}

export function appsReport(refreshedOn: string, rows: LastUse): string {
  const apps = 'Outlook,Word,Excel,PowerPoint,OneNote,Teams';
  const header = `Report Refresh Date,User Principal Name,Last Activation Date,Last Activity Date,Report Period,${apps}`;
  const lines = rows.map(([key, day]) => `${refreshedOn},${key},,${day},30,No,No,${day ? 'Yes' : 'No'},No,No,No`);
  return csv([header, ...lines]);
}

export function copilotReport(refreshedOn: string, rows: LastUse): string {
  const dates = 'Last Activity Date,Copilot Chat Last Activity Date,Word Copilot Last Activity Date';
  const lines = rows.map(([key, day]) => `${refreshedOn},${key},,${day},,${day},7`);
  return csv([`Report Refresh Date,User Principal Name,Display Name,${dates},Report Period`, ...lines]);
}
