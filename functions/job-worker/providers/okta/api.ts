// Calls Okta with an API token, and turns its refusals into words that name the remedy.
import * as z from 'zod';
import type { OktaCredentials } from '../../../../shared/connections/settings.ts';
import type { OutboundResponse, Send } from '../../../../shared/outbound/request.ts';
import { CredentialsRefused, PartUnavailable } from '../../sync/provider.ts';
import { bodyIf, bodyOf, Rejected } from '../http/answers.ts';
import { type Page, pagesFrom, withQuery } from '../http/pages.ts';
import { sendPatiently } from '../http/retry.ts';

const PROVIDER = 'Okta';

export interface OktaApi {
  /** `path` is under `/api/v1`. */
  urlOf(path: string, query?: Record<string, string>): string;
  pages<Row>(url: string, row: z.ZodType<Row>, until: number): AsyncGenerator<Page<Row>>;
}

function explainError(response: OutboundResponse): Error {
  if (response.status === 401) {
    return new CredentialsRefused(
      'Okta refused the API token. A token ends after 30 days without use, or when its admin is deactivated. Make a new one, and enter it in this connection.',
    );
  }
  if (response.status === 403) {
    return new PartUnavailable(
      "The API token lacks the permission to read this. Give the token's admin the role Read-only Administrator, and check the token's network zones.",
    );
  }
  return new Rejected(PROVIDER, response.status, bodyIf(response, z.object({ errorCode: z.string() }))?.errorCode);
}

function nextLink({ headers }: OutboundResponse): string | undefined {
  return /<([^<>]+)>[^<]*;\s*rel="?next\b/i.exec(headers.link ?? '')?.[1];
}

export function connectToOkta({ domain, secret }: OktaCredentials, send: Send): OktaApi {
  const credential = { host: domain, authorization: `SSWS ${secret}` };
  const headers = { accept: 'application/json' };
  return {
    urlOf: (path, query = {}) => withQuery(`https://${domain}/api/v1${path}`, query),
    pages: (first, row, until) =>
      pagesFrom(PROVIDER, first, async (url) => {
        const line = { provider: PROVIDER, send, until };
        const response = await sendPatiently(line, { method: 'GET', url, headers, credential });
        if (response.status !== 200) throw explainError(response);
        return { rows: bodyOf(PROVIDER, response, z.array(row)), next: nextLink(response) };
      }),
  };
}
