// OAuth access tokens, which can expire or be withdrawn at any point of a sync.
import * as z from 'zod';
import type { OutboundResponse } from '../../../../shared/outbound/request.ts';
import { bodyOf } from './answers.ts';
import { type Line, sendPatiently } from './retry.ts';

/** A token can also expire during the wait that follows its renewal. */
const MAX_RENEWALS = 3;
/** Of a token's lifetime. */
const SAFE_SHARE = 0.9;

const Issued = z.object({ access_token: z.string().regex(/^[!-~]+$/), expires_in: z.coerce.number().catch(3_600) });

export interface TokenService {
  url: string;
  /** The only host that is sent its tokens. */
  apiHost: string;
  form(): Promise<Record<string, string>>;
  explainRefusal(response: OutboundResponse): Error;
}

/** Gives a 401 only if new tokens get it too. */
export type AuthorisedGet = (line: Line, url: string) => Promise<OutboundResponse>;

export function withTokens(service: TokenService): AuthorisedGet {
  let token: { authorization: string; renewAt: number } | undefined;

  async function issue(line: Line): Promise<NonNullable<typeof token>> {
    const response = await sendPatiently(line, {
      method: 'POST',
      url: service.url,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams(await service.form()).toString(),
    });
    if (response.status !== 200) throw service.explainRefusal(response);
    const { access_token, expires_in } = bodyOf(line.provider, response, Issued);
    return { authorization: `Bearer ${access_token}`, renewAt: Date.now() + expires_in * 1_000 * SAFE_SHARE };
  }

  return async (line, url) => {
    for (let renewals = 0; ; renewals++) {
      if (!token || Date.now() >= token.renewAt) token = await issue(line);
      const credential = { host: service.apiHost, authorization: token.authorization };
      const response = await sendPatiently(line, { method: 'GET', url, credential });
      if (response.status !== 401 || renewals === MAX_RENEWALS) return response;
      token = undefined;
    }
  };
}
