import type { Dispatch } from '../local/gateway-dispatch.ts';

export interface DemoApi {
  token: string;
  /** Whether the token may read this path. False when it is revoked, or the thing is gone. */
  finds(path: string): Promise<boolean>;
  get<Body>(path: string): Promise<Body>;
  post<Body>(path: string, body: unknown): Promise<Body>;
}

/** Calls the real handlers, before the gateway is open to anyone else. Paths are under /v2. */
export function demoApi(dispatch: Dispatch, token: string): DemoApi {
  async function call<Body>(method: string, path: string, body?: unknown, absent: number[] = []): Promise<Body> {
    const response = await dispatch({
      method,
      target: `/v2${path}`,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: body === undefined ? undefined : Buffer.from(JSON.stringify(body)),
    });
    if (response.statusCode < 300) return JSON.parse(response.body ?? 'null');
    if (absent.includes(response.statusCode)) return undefined as Body;
    throw new Error(`The demo could not be loaded (--no-demo skips it). ${method} ${path} gave ${response.body}`);
  }
  return {
    token,
    finds: async (path) => (await call('GET', path, undefined, [401, 404])) !== undefined,
    get: (path) => call('GET', path),
    post: (path, body) => call('POST', path, body),
  };
}
