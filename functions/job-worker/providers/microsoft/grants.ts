// What third-party apps may do: in a person's name (delegated), or by themselves (application permissions).
import * as z from 'zod';
import type { Grant } from '../../evidence/findings.ts';
import { type Part, PartUnavailable } from '../../sync/provider.ts';
import type { Directory, People } from '../directory.ts';
import { bodyOf, Rejected } from '../http/answers.ts';
import { allRows, withQuery } from '../http/pages.ts';
import { keepProblem } from '../problems.ts';
import { GRAPH, type Graph, type OpenGraph, PROVIDER } from './graph.ts';

const MICROSOFT_TENANTS = ['f8cdef31-a31e-4b4a-93e4-5f571e91255a', '72f988bf-86f1-41af-91ab-2d7cd011db47'];
/** The app ids of Graph, Exchange Online and SharePoint Online, which are the ways to mail and files. */
const DATA_APIS = [
  '00000003-0000-0000-c000-000000000000',
  '00000002-0000-0ff1-ce00-000000000000',
  '00000003-0000-0ff1-ce00-000000000000',
];
const MAIL_SCOPE = /^(?:(?:Mail|Mail-Advanced|MailboxItem|MailboxFolder|IMAP|POP|SMTP|EWS|EAS)\.|full_access_as_)/i;
const FILE_SCOPE = /^(?:Files|Sites|AllSites|MyFiles)\./i;

const text = z.string().nullish();
const Principal = z.object({
  id: z.string(),
  appId: text,
  displayName: text,
  appOwnerOrganizationId: text,
  servicePrincipalType: text,
});
type Principal = z.infer<typeof Principal>;
const Consent = z.object({ clientId: z.string(), consentType: text, principalId: text, scope: text });
const Roles = z.object({ appRoles: z.array(z.object({ id: z.string(), value: text })) });
const RoleAssignment = z.object({ principalId: text, appRoleId: text });

interface Access {
  /** The service principal's `id`, not its `appId`. */
  principalId: string;
  key: string | null;
  scopes: string[];
}

async function readDelegated(graph: Graph, people: People): Promise<Access[]> {
  const consents = await allRows(graph.pages(`${GRAPH}/oauth2PermissionGrants`, Consent));
  return consents.flatMap(({ clientId, consentType, principalId, scope }) => {
    const key = consentType === 'AllPrincipals' ? null : people.get(principalId ?? '')?.key;
    // A deleted person's consent stays behind, and opens nothing.
    return key === undefined ? [] : { principalId: clientId, key, scopes: scope?.match(/\S+/g) ?? [] };
  });
}

async function readApplicationPermissions(graph: Graph, principals: Principal[]): Promise<Access[]> {
  const found: Access[] = [];
  for (const { id } of principals.filter(({ appId }) => DATA_APIS.includes(appId ?? ''))) {
    const url = `${GRAPH}/servicePrincipals/${encodeURIComponent(id)}`;
    const assignments = await allRows(graph.pages(`${url}/appRoleAssignedTo`, RoleAssignment));
    if (assignments.length === 0) continue;
    const { appRoles } = bodyOf(PROVIDER, await graph.get(withQuery(url, { $select: 'appRoles' })), Roles);
    for (const { principalId, appRoleId } of assignments) {
      const scope = appRoles.find((role) => role.id === appRoleId)?.value;
      if (principalId && scope) found.push({ principalId, key: null, scopes: [scope] });
    }
  }
  return found;
}

function isThirdParty({ appOwnerOrganizationId, servicePrincipalType }: Principal): boolean {
  return !MICROSOFT_TENANTS.includes(appOwnerOrganizationId ?? '') && servicePrincipalType !== 'ManagedIdentity';
}

/** Graph has a row for each API that an app may call. They become one grant for each app and person. */
function grantsOf(principals: Principal[], accesses: Access[]): Grant[] {
  const byApp = Map.groupBy(accesses, ({ principalId }) => principalId);
  return principals.filter(isThirdParty).flatMap(({ id, appId, displayName }) =>
    Array.from(
      Map.groupBy(byApp.get(id) ?? [], ({ key }) => key),
      ([key, rows]): Grant => {
        const scopes = [...new Set(rows.flatMap((row) => row.scopes))].sort();
        return {
          externalAppId: appId ?? id,
          appName: displayName || appId || id,
          key,
          kind: 'consent',
          scopes,
          reachesMail: scopes.some((scope) => MAIL_SCOPE.test(scope)),
          reachesFiles: scopes.some((scope) => FILE_SCOPE.test(scope)),
        };
      },
    ),
  );
}

export function grantsPart(openGraph: OpenGraph, directory: Directory): Part {
  return {
    name: 'grants',
    title: 'OAuth grants',
    async run({ sink, until }) {
      const graph = openGraph('Directory.Read.All', until);
      const delegated = await readDelegated(graph, await directory(until));
      const query = { $select: Object.keys(Principal.shape).join(), $top: '999' };
      const principals = await allRows(graph.pages(withQuery(`${GRAPH}/servicePrincipals`, query), Principal));
      const own = await readApplicationPermissions(graph, principals).catch(keepProblem);
      if (Array.isArray(own)) {
        await sink.replaceGrants(grantsOf(principals, [...delegated, ...own]));
        return {};
      }
      if (own instanceof PartUnavailable || own instanceof Rejected) {
        await sink.replaceGrants(grantsOf(principals, delegated));
        return { notice: 'Microsoft does not list application permissions here, so only delegated grants are shown.' };
      }
      // The application permissions that an earlier sync found may still stand.
      await sink.changeGrants(grantsOf(principals, delegated));
      return { notice: `Application permissions could not be read, so no grant was removed. ${own.message}` };
    },
  };
}
