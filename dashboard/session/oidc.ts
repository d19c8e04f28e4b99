// Sign-in by the code flow with PKCE. The library is loaded only where there is an issuer.
import type { Schemas } from '../../client/index.ts';
import { takeTokensFrom } from './token.ts';

const SIGNED_OUT = 'sightline.signed-out';

export interface Oidc {
  signIn(): Promise<void>;
  signOut(): Promise<void>;
  /** Why the issuer's answer, with which this page was opened, was no sign-in. */
  problem?: string;
}

export async function startOidc({
  issuer,
  audience,
  client_id,
}: NonNullable<Schemas['SignIn']['oidc']>): Promise<Oidc> {
  const { UserManager } = await import('oidc-client-ts');
  const usesIdToken = audience === client_id;
  const manager = new UserManager({
    authority: issuer,
    client_id,
    redirect_uri: `${location.origin}/`,
    scope: 'openid email',
    extraQueryParams: usesIdToken ? {} : { audience },
    // Without a refresh token it would renew in a frame, which the page's policy forbids.
    automaticSilentRenew: false,
  });

  let renewal: ReturnType<typeof manager.signinSilent> | undefined;
  takeTokensFrom(async () => {
    let user = await manager.getUser();
    if (user?.refresh_token && (user.expires_in ?? 0) < 60) {
      renewal ??= manager
        .signinSilent()
        .catch(() => null)
        .finally(() => {
          renewal = undefined;
        });
      user = await renewal;
    }
    return usesIdToken ? user?.id_token : user?.access_token;
  });

  const oidc: Oidc = {
    signIn: () =>
      manager.signinRedirect({
        state: location.pathname + location.search,
        // The issuer's own session outlives ours, and would let the next person at this browser straight in.
        prompt: localStorage.getItem(SIGNED_OUT) ? 'login' : undefined,
      }),
    async signOut() {
      localStorage.setItem(SIGNED_OUT, 'true');
      await manager.removeUser();
    },
  };
  if (location.pathname !== '/' || !new URLSearchParams(location.search).has('state')) return oidc;
  try {
    const { state } = await manager.signinRedirectCallback();
    localStorage.removeItem(SIGNED_OUT);
    history.replaceState(null, '', typeof state === 'string' ? state : '/');
    return oidc;
  } catch (error) {
    history.replaceState(null, '', '/');
    return { ...oidc, problem: `Sign-in failed: ${(error as Error).message}` };
  }
}
