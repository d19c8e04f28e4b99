import { type ReactNode, useState } from 'react';
import { api } from '../../api.ts';
import { Copyable } from '../../components/controls.tsx';
import { Dialog, Field, Form } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { moment, plural } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';

function NewToken({ onClose }: { onClose(): void }): ReactNode {
  const { path, enrollment_token } = useClient();
  const create = api.useMutation('post', '/v2/clients/{client_id}/enrollment-tokens', { onSuccess: onClose });
  function submit(value: (name: string) => string): void {
    const expires_at = value('days') ? new Date(Date.now() + Number(value('days')) * 86_400_000).toISOString() : null;
    create.mutate({ params: { path }, body: { max_uses: Number(value('uses')) || null, expires_at } });
  }
  return (
    <Dialog title="New enrollment token" onClose={onClose}>
      <Form action={create} submit="Create token" onCancel={onClose} onSubmit={submit}>
        <Field label="Most devices" name="uses" type="number" min={1} placeholder="No limit" />
        <Field label="Days until it expires" name="days" type="number" min={1} max={3_650} placeholder="Never" />
        {enrollment_token && <p className="notice warn">The current token stops working. Enrolled devices carry on.</p>}
      </Form>
    </Dialog>
  );
}

function RevokeToken({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const path = { ...useClient().path, enrollment_token_id: id };
  const revoke = api.useMutation('delete', '/v2/clients/{client_id}/enrollment-tokens/{enrollment_token_id}', {
    onSuccess: onClose,
  });
  return (
    <Dialog title="Revoke the token?" onClose={onClose}>
      <Form action={revoke} submit="Revoke it" onCancel={onClose} onSubmit={() => revoke.mutate({ params: { path } })}>
        <p>No more devices can enrol with it. Enrolled devices carry on.</p>
      </Form>
    </Dialog>
  );
}

export function EnrollmentToken(): ReactNode {
  const { enrollment_token: token } = useClient();
  const { canWrite } = useSession();
  const [dialog, setDialog] = useState<'new' | 'revoke'>();
  const close = (): void => setDialog(undefined);
  const uses =
    typeof token?.remaining_uses === 'number' ? `${plural(token.remaining_uses, 'use')} left` : 'Any number of devices';

  return (
    <Panel
      title="1. Get the enrollment token"
      subtitle={token && `${uses}. ${token.expires_at ? `Expires ${moment(token.expires_at)}` : 'It never expires'}.`}
      actions={
        canWrite && (
          <>
            {token && (
              <button type="button" onClick={() => setDialog('revoke')}>
                Revoke
              </button>
            )}
            <button type="button" className={token ? undefined : 'primary'} onClick={() => setDialog('new')}>
              New token
            </button>
          </>
        )
      }
    >
      {token ? (
        <div className="padded">
          <Copyable label="the token" text={token.value} />
        </div>
      ) : (
        <Empty title={canWrite ? 'This client has no active token' : 'Only admins and technicians see the token'} />
      )}
      {dialog === 'new' && <NewToken onClose={close} />}
      {dialog === 'revoke' && token && <RevokeToken id={token.id} onClose={close} />}
    </Panel>
  );
}
