import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { SightlineError } from '../../client/index.ts';
import { client, messageOf, statusOf } from '../api.ts';
import { Failure, Skeleton } from '../components/states.tsx';
import { type Oidc, startOidc } from './oidc.ts';
import { SessionContext } from './session.ts';
import { Entrance, Invitation, SignIn } from './sign-in.tsx';
import { currentToken, forgetKey, takeKeyFromLink } from './token.ts';

async function start(): Promise<{ oidc?: Oidc }> {
  takeKeyFromLink();
  const settings = (await client.GET('/v2/sign-in')).data?.oidc;
  return settings ? { oidc: await startOidc(settings) } : {};
}

/** Shows its children only to someone who is signed in. */
export function Gate({ children }: { children: ReactNode }): ReactNode {
  const started = useQuery({ queryKey: ['start'], queryFn: start, staleTime: 'static' });
  const me = useQuery({
    queryKey: ['get', '/v2/me'],
    queryFn: async () => ((await currentToken()) && (await client.GET('/v2/me')).data) || null,
    enabled: started.isSuccess,
  });
  const oidc = started.data?.oidc;

  async function signOut(): Promise<void> {
    forgetKey();
    await oidc?.signOut();
    location.assign('/');
  }

  const { error, data } = me;
  if (error instanceof SightlineError && error.details?.reason === 'invitation_required')
    return <Invitation signOut={signOut} />;
  if ([401, 403].includes(statusOf(error) ?? 0)) return <SignIn oidc={oidc} problem={messageOf(error)} />;
  if (data === null) return <SignIn oidc={oidc} problem={oidc?.problem} />;
  if (data) {
    const session = { me: data, canWrite: data.role !== 'viewer', isAdmin: data.role === 'admin', signOut };
    return <SessionContext value={session}>{children}</SessionContext>;
  }
  const failed = [started, me].find((query) => query.error);
  return <Entrance title="Sightline">{failed ? <Failure query={failed} /> : <Skeleton rows={2} />}</Entrance>;
}
