// What anyone can see of a running Sightline. None of it needs a token, and none of it writes.
import type { AgentRelease } from '../../../shared/agent-releases/release.ts';
import type { SignIn } from '../../../shared/auth/sign-in.ts';
import type { Page } from '../../../shared/http/paging.ts';
import { apiClient } from '../../remote/api-client.ts';
import { failed, type Outcome, ok, reasonOf, TIMEOUT_MS, unchecked, warning } from './finding.ts';

const ENDPOINTS = ['authorization_endpoint', 'token_endpoint', 'jwks_uri'];

const ask = <Body>(url: string, path: string): Promise<Body> =>
  apiClient({ url, token: '', tokenOrigin: 'SIGHTLINE_URL' }).request<Body>('GET', path);

async function get(url: string, headers = {}): Promise<Response> {
  const response = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.ok) return response;
  await response.body?.cancel();
  // The rest of the address may be a signature.
  throw new Error(`${new URL(response.url).origin} answered HTTP ${response.status}`);
}

const getJson = async (url: string) => (await (await get(url)).json()) as Record<string, unknown>;

export async function checkHealth(url: string): Promise<Outcome> {
  try {
    const { status } = await ask<{ status?: string }>(url, '/health');
    if (status !== 'ok') throw new Error(`${url} does not answer as a Sightline API does`);
    return ok(`${url} answers, and reaches its database`);
  } catch (error) {
    return failed(
      reasonOf(error),
      'Locally, run `sightline start`. On AWS, try again in a minute, since an idle database or function must wake; then read the log of the function meta.',
    );
  }
}

export async function checkSignIn(url: string): Promise<Outcome> {
  try {
    const { oidc } = await ask<SignIn>(url, '/sign-in');
    if (!oidc) {
      return warning(
        'No issuer is set, so only API keys work',
        'To let staff sign in, set OIDC_ISSUER and OIDC_AUDIENCE.',
      );
    }
    const found = await getJson(`${oidc.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
    if (found.issuer !== oidc.issuer) {
      return failed(
        `The issuer is set to ${oidc.issuer}, but calls itself ${found.issuer}, so its tokens are refused`,
        'Set oidc.issuer (locally, OIDC_ISSUER) to exactly what it calls itself.',
      );
    }
    const missing = ENDPOINTS.find((name) => typeof found[name] !== 'string');
    if (missing) throw new Error(`its discovery document has no ${missing}`);
    const { keys } = await getJson(found.jwks_uri as string);
    if (!Array.isArray(keys) || keys.length === 0) throw new Error('it publishes no signing key');
    return ok(`${oidc.issuer} publishes its endpoints and keys`);
  } catch (error) {
    return failed(
      `Cannot use the issuer: ${reasonOf(error)}`,
      'Check oidc.issuer (locally, OIDC_ISSUER), and that the provider or the Cognito pool is there and can be reached.',
    );
  }
}

/** Takes the first byte of the newest release's Windows installer, by the link that an agent follows. */
export async function checkDownload(url: string): Promise<Outcome> {
  try {
    const { data } = await ask<Page<AgentRelease>>(url, '/agent-releases?sort_by=published_at&page_size=1');
    const [release] = data;
    if (!release) {
      return unchecked('No agent release is published', 'Publish one, as docs/running/agent-releases.md shows.');
    }
    const { download_url, size_bytes, filename } = release.artifacts.windows;
    const { headers, body } = await get(url + download_url, { range: 'bytes=0-0' });
    await body?.cancel();
    const size = Number(headers.get('content-range')?.split('/')[1] ?? headers.get('content-length'));
    if (size !== size_bytes) throw new Error(`${filename} has ${size} bytes, but was published with ${size_bytes}`);
    return ok(`Storage serves ${filename} of ${release.version}`);
  } catch (error) {
    return failed(
      `Cannot download an installer: ${reasonOf(error)}`,
      'Read the log of the function agent-releases. If the file has gone from the releases bucket, publish a new release.',
    );
  }
}
