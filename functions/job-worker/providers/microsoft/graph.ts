// Signs in to Microsoft Graph, and turns its refusals into words that name the remedy.
import * as z from 'zod';
import type { MicrosoftCredentials } from '../../../../shared/connections/settings.ts';
import type { OutboundResponse, Send } from '../../../../shared/outbound/request.ts';
import { CredentialsRefused, PartUnavailable } from '../../sync/provider.ts';
import { bodyIf, bodyOf, Rejected } from '../http/answers.ts';
import { type Page, pagesFrom } from '../http/pages.ts';
import { withTokens } from '../http/tokens.ts';

export const PROVIDER = 'Microsoft';
const HOST = 'graph.microsoft.com';
export const GRAPH = `https://${HOST}/v1.0`;

const NO_CONSENT =
  "This tenant has not consented to the app registration. Have one of the tenant's admins grant admin consent, and sync again.";
const NO_TENANT =
  "Microsoft knows no such tenant. Check the tenant ID on the overview page of the client's Entra admin center.";
const NO_P1 =
  'Microsoft gives sign-ins only to tenants with Entra ID P1 or P2. Add that licence, or download the sign-in log from the Entra admin center and import the file.';

/** By AADSTS code. */
const SIGN_IN_REFUSALS: Record<string, string> = {
  7000215: "Microsoft says that the client secret is invalid. Enter the secret's Value, not its Secret ID.",
  7000222: 'The client secret has expired. Make a new secret in the app registration, and enter it in this connection.',
  7000229: NO_CONSENT,
  65001: NO_CONSENT,
  700016: `Microsoft finds no such application in this tenant. Check the application ID, and have one of the tenant's admins grant admin consent.`,
  7000112: "The application is disabled in this tenant. Enable it under the tenant's Enterprise applications.",
  53003: "A Conditional Access policy blocks the application. Have the tenant's admin exclude it from that policy.",
  90002: NO_TENANT,
  900023: NO_TENANT,
};

const SignInRefusal = z.object({
  error_description: z.string().optional(),
  error_codes: z.array(z.number()).optional(),
});
const GraphError = z.object({ error: z.object({ code: z.string() }) });

type Permission = 'Directory.Read.All' | 'AuditLog.Read.All' | 'Reports.Read.All';

export interface Graph {
  get(url: string): Promise<OutboundResponse>;
  pages<Row>(url: string, row: z.ZodType<Row>): AsyncGenerator<Page<Row>>;
}

/** `permission` is the one to ask for if Graph denies access. */
export type OpenGraph = (permission: Permission, until: number) => Graph;

function explainRefusal(response: OutboundResponse): Error {
  const refusal = bodyIf(response, SignInRefusal);
  const code = /AADSTS(\d{1,10})/.exec(refusal?.error_description ?? '')?.[1] ?? refusal?.error_codes?.[0];
  const remedy =
    SIGN_IN_REFUSALS[code ?? ''] ??
    'Microsoft refused to sign in. Check the tenant ID, the application ID and the secret.';
  return new CredentialsRefused(`${remedy} (${code ? `AADSTS${code}` : `HTTP ${response.status}`})`);
}

function explainError(response: OutboundResponse, permission: Permission): Error {
  const code = bodyIf(response, GraphError)?.error.code;
  // A tenant that never consented can still be issued a token, which Graph then cannot place.
  if (code === 'Authorization_IdentityNotFound') return new CredentialsRefused(NO_CONSENT);
  if (code?.includes('NonPremiumTenant')) return new PartUnavailable(NO_P1);
  if (response.status !== 403) return new Rejected(PROVIDER, response.status, code);
  return new PartUnavailable(
    `The app registration lacks the application permission ${permission}. Add it, and have the tenant's admin grant admin consent again.`,
  );
}

export function connectToGraph({ tenant_id, application_id, secret }: MicrosoftCredentials, send: Send): OpenGraph {
  const authorisedGet = withTokens({
    url: `https://login.microsoftonline.com/${tenant_id}/oauth2/v2.0/token`,
    apiHost: HOST,
    form: async () => ({
      grant_type: 'client_credentials',
      client_id: application_id,
      client_secret: secret,
      scope: `https://${HOST}/.default`,
    }),
    explainRefusal,
  });

  return (permission, until) => {
    async function get(url: string): Promise<OutboundResponse> {
      const response = await authorisedGet({ provider: PROVIDER, send, until }, url);
      if (response.status !== 200) throw explainError(response, permission);
      return response;
    }
    return {
      get,
      pages(first, row) {
        const shape = z.object({ value: z.array(row), '@odata.nextLink': z.string().nullish() });
        return pagesFrom(PROVIDER, first, async (url) => {
          const page = bodyOf(PROVIDER, await get(url), shape);
          return { rows: page.value, next: page['@odata.nextLink'] ?? undefined };
        });
      },
    };
  };
}
