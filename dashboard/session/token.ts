// Where the bearer token is kept: an API key in storage, or whatever the OIDC library holds.

const KEY = 'sightline.key';
const isLocal = ['127.0.0.1', 'localhost'].includes(location.hostname);
// On a deployment a key lasts as long as its tab. The local stack's is on this disk anyway.
const storage = isLocal ? localStorage : sessionStorage;

let oidcToken: (() => Promise<string | undefined>) | undefined;

export function takeTokensFrom(source: () => Promise<string | undefined>): void {
  oidcToken = source;
}

export async function currentToken(): Promise<string | undefined> {
  return storage.getItem(KEY) ?? (await oidcToken?.());
}

export function rememberKey(key: string): void {
  storage.setItem(KEY, key);
}

export function forgetKey(): void {
  storage.removeItem(KEY);
}

/** The link that `npm start` prints. Only locally: elsewhere such a link could put someone in a stranger's account. */
export function takeKeyFromLink(): void {
  const key = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!key) return;
  if (isLocal) rememberKey(key);
  history.replaceState(null, '', location.pathname + location.search);
}
