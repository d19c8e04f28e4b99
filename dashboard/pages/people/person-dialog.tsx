import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api } from '../../api.ts';
import { Dialog, Form } from '../../components/form.tsx';
import { useClient } from '../../state/client.ts';
import { StandingFields, standingIn } from './standing.tsx';

export function PersonDialog({ user, onClose }: { user: Schemas['User']; onClose(): void }): ReactNode {
  const { path } = useClient();
  const save = api.useMutation('patch', '/v2/clients/{client_id}/users/{user_id}', { onSuccess: onClose });
  return (
    <Dialog title={user.username} onClose={onClose}>
      <Form
        action={save}
        submit="Save"
        onCancel={onClose}
        onSubmit={(value) =>
          save.mutate({
            params: { path: { ...path, user_id: user.id } },
            body: standingIn(value),
          })
        }
      >
        <p className="muted">Known as {[user.user_key, ...user.aliases].join(', ')}.</p>
        <StandingFields user={user} />
      </Form>
    </Dialog>
  );
}
