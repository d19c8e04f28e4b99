// One Microsoft 365 tenant, with its token service and Graph.
import type * as Graph from '@microsoft/microsoft-graph-types';
import { type MockAnswer, MockTokens, pageOf, type Responder } from './server.ts';

const DOWNLOADS = 'reportsweu.office.com';
const DEFAULT_USER_FIELDS = ['id', 'displayName', 'mail', 'userPrincipalName'];
const PERMISSIONS = ['Directory.Read.All', 'AuditLog.Read.All', 'Reports.Read.All'] as const;

export function graphError(status: number, code: string): MockAnswer {
  return { status, body: { error: { code, message: 'The mock refuses this.' } } };
}

function tokenError(status: number, error: string, code: number): MockAnswer {
  return { status, body: { error, error_description: `AADSTS${code}: The mock refuses this.`, error_codes: [code] } };
}

export class MockMicrosoft {
  readonly settings = {
    kind: 'microsoft',
    tenant_id: crypto.randomUUID(),
    application_id: crypto.randomUUID(),
    secret: `mock~+&${crypto.randomUUID()}`,
  };
  readonly tokens = new MockTokens();
  readonly permissions = new Set(PERMISSIONS);
  /** The AADSTS code with which right credentials are refused. */
  refusal: number | undefined;
  hasP1 = true;
  maxPageSize = 1_000;
  users: Graph.User[] = [];
  skus: Graph.SubscribedSku[] = [];
  subscriptions: Graph.CompanySubscription[] | undefined;
  signIns: Graph.SignIn[] = [];
  principals: Graph.ServicePrincipal[] = [];
  grants: Graph.OAuth2PermissionGrant[] = [];
  roleAssignments: Graph.AppRoleAssignment[] | undefined;
  /** CSV, by the name of the report's function. */
  reports: Record<string, string> = {};

  readonly respond: Responder = (request) => {
    const { hostname, pathname } = request.url;
    if (hostname === 'login.microsoftonline.com') return this.#token(pathname, new URLSearchParams(request.body));
    if (hostname === DOWNLOADS) {
      return request.authorization ? { status: 400 } : { status: 200, body: this.reports[pathname.slice(1)] };
    }
    if (hostname !== 'graph.microsoft.com') return undefined;
    if (!this.tokens.admits(request)) return graphError(401, 'InvalidAuthenticationToken');
    const path = decodeURIComponent(pathname).replace('/v1.0', '');
    if (path.includes('/reports/')) return this.#report(path);
    return path === '/auditLogs/signIns' ? this.#signIns(request.url) : this.#directory(path, request.url);
  };

  #token(path: string, form: URLSearchParams): MockAnswer {
    const { tenant_id, application_id, secret } = this.settings;
    if (path !== `/${tenant_id}/oauth2/v2.0/token`) return tokenError(400, 'invalid_request', 90002);
    if (form.get('grant_type') !== 'client_credentials') return tokenError(400, 'unsupported_grant_type', 70003);
    if (form.get('scope') !== 'https://graph.microsoft.com/.default') return tokenError(400, 'invalid_scope', 70011);
    if (form.get('client_id') !== application_id) return tokenError(400, 'unauthorized_client', 700016);
    if (form.get('client_secret') !== secret) return tokenError(401, 'invalid_client', 7000215);
    return this.refusal ? tokenError(401, 'invalid_client', this.refusal) : this.tokens.issue();
  }

  #list(all: object[] | undefined, url: URL, defaultFields?: string[]): MockAnswer {
    if (!all) return graphError(404, 'Request_ResourceNotFound');
    const size = Math.min(Number(url.searchParams.get('$top') ?? 100), this.maxPageSize);
    const { rows, next } = pageOf(all, url, '$skiptoken', size);
    const fields = url.searchParams.get('$select')?.split(',') ?? defaultFields;
    const select = (row: object): object =>
      Object.fromEntries(Object.entries(row).filter(([name]) => fields?.includes(name) ?? true));
    return { status: 200, body: { value: rows.map(select), '@odata.nextLink': next } };
  }

  #directory(path: string, url: URL): MockAnswer {
    if (!this.permissions.has('Directory.Read.All')) return graphError(403, 'Authorization_RequestDenied');
    if (path === '/users') return this.#list(this.users, url, DEFAULT_USER_FIELDS);
    const [, id, assignments] = /^\/servicePrincipals\/([^/]+)(\/appRoleAssignedTo)?$/.exec(path) ?? [];
    const principal = id && this.principals.find((each) => each.id === id);
    if (principal && !assignments) return { status: 200, body: principal };
    const lists: Record<string, object[] | undefined> = {
      '/subscribedSkus': this.skus,
      '/directory/subscriptions': this.subscriptions,
      '/servicePrincipals': this.principals,
      '/oauth2PermissionGrants': this.grants,
    };
    return this.#list(principal ? this.roleAssignments?.filter((each) => each.resourceId === id) : lists[path], url);
  }

  #signIns(url: URL): MockAnswer {
    if (!this.permissions.has('AuditLog.Read.All')) return graphError(403, 'Authentication_MSGraphPermissionMissing');
    if (!this.hasP1) return graphError(403, 'Authentication_RequestFromNonPremiumTenantOrB2CTenant');
    const filter = url.searchParams.get('$filter') ?? '';
    const [, from, to] = /^createdDateTime ge (\S+) and createdDateTime le (\S+)$/.exec(filter) ?? [];
    if (!from || !to) return graphError(400, 'BadRequest');
    const timeOf = ({ createdDateTime }: Graph.SignIn): number => Date.parse(createdDateTime ?? '');
    const [start, end] = [Date.parse(from), Date.parse(to)];
    const within = this.signIns.filter((each) => start <= timeOf(each) && timeOf(each) <= end);
    within.sort((a, b) => timeOf(b) - timeOf(a));
    return this.#list(within, url);
  }

  #report(path: string): MockAnswer {
    if (!this.permissions.has('Reports.Read.All')) return graphError(403, 'S2SUnauthorized');
    const [, copilot, name = '', period = ''] = /^(\/copilot)?\/reports\/(\w+)\(period='D(\d+)'\)$/.exec(path) ?? [];
    if (!['7', copilot ? '28' : '30', '90', '180'].includes(period)) return graphError(400, 'BadRequest');
    const body = this.reports[name];
    if (body === undefined) return graphError(404, 'UnknownTenantId');
    return copilot ? { status: 200, body } : { status: 302, headers: { location: `https://${DOWNLOADS}/${name}` } };
  }
}
