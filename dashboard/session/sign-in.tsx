import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { createSightlineClient } from '../../client/index.ts';
import { api, queryClient } from '../api.ts';
import { Field, Form } from '../components/form.tsx';
import { Problem } from '../components/states.tsx';
import type { Oidc } from './oidc.ts';
import { forgetKey, rememberKey } from './token.ts';

export function Entrance({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="entrance">
      <div className="panel">
        <img src="/icon.svg" alt="" width={36} height={36} />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

async function signInWithKey(key: string): Promise<void> {
  if (/[^!-~]/.test(key)) throw new Error('An API key has no spaces or accents');
  await createSightlineClient({ baseUrl: location.origin, token: key }).GET('/v2/me');
  rememberKey(key);
  // What is cached was read by whoever was signed in before.
  queryClient.removeQueries({ type: 'inactive' });
}

export function SignIn({ oidc, problem }: { oidc?: Oidc; problem?: string }): ReactNode {
  const withKey = useMutation({ mutationFn: signInWithKey });
  const withAccount = useMutation({ mutationFn: async () => oidc?.signIn(), onMutate: forgetKey });
  return (
    <Entrance title="Sign in to Sightline">
      {problem && !withKey.error && <Problem error={new Error(problem)} />}
      {oidc && <Form action={withAccount} submit="Sign in with your account" onSubmit={() => withAccount.mutate()} />}
      <Form
        action={withKey}
        submit="Use this key"
        quiet={Boolean(oidc)}
        onSubmit={(value) => withKey.mutate(value('key'))}
      >
        <Field label={oidc ? 'Or use an API key' : 'API key'} name="key" type="password" autoComplete="off" required />
      </Form>
    </Entrance>
  );
}

export function Invitation({ signOut }: { signOut(): void }): ReactNode {
  const accept = api.useMutation('post', '/v2/invitations/accept');
  return (
    <Entrance title="Accept your invitation">
      <p className="muted">This account is new to Sightline. Enter the code that your admin gave you.</p>
      <Form action={accept} submit="Accept" onSubmit={(value) => accept.mutate({ body: { code: value('code') } })}>
        <Field label="Invitation code" name="code" autoComplete="off" required />
      </Form>
      <button type="button" onClick={signOut}>
        Use another account
      </button>
    </Entrance>
  );
}
