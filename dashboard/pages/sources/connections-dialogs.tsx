import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, client as http } from '../../api.ts';
import { Checkbox, Dialog, Form } from '../../components/form.tsx';
import { moment } from '../../format.ts';
import { useClient } from '../../state/client.ts';
import { type Connection, KIND_NAMES, keyFileOf, SecretField } from './connections-kinds.tsx';

export const ONE_CONNECTION = '/v2/clients/{client_id}/connections/{connection_id}';

interface Props {
  connection: Connection;
  onClose(): void;
}

export function ReplaceSecret({ connection, onReplaced, onClose }: Props & { onReplaced(): void }): ReactNode {
  const { id, kind, secret_updated_at } = connection;
  const path = { ...useClient().path, connection_id: id };
  const replace = useMutation({
    async mutationFn({ value, form }: { value(name: string): string; form: HTMLFormElement }) {
      const body =
        kind === 'google'
          ? { service_account_key: await keyFileOf(form) }
          : { secret: value('secret'), for_all_clients: Boolean(value('all')) || undefined };
      return http.PATCH(ONE_CONNECTION, { params: { path }, body });
    },
    onSuccess: onReplaced,
  });
  return (
    <Dialog title={`Replace the secret for ${KIND_NAMES[kind]}`} onClose={onClose}>
      <Form
        action={replace}
        submit="Replace it"
        onCancel={onClose}
        onSubmit={(value, form) => replace.mutate({ value, form })}
      >
        <p className="muted">The present one was entered on {moment(secret_updated_at)}.</p>
        <SecretField kind={kind} />
        {kind === 'microsoft' && <Checkbox label="For every client that has this app" name="all" defaultChecked />}
      </Form>
    </Dialog>
  );
}

export function DeleteConnection({ connection, onClose }: Props): ReactNode {
  const path = { ...useClient().path, connection_id: connection.id };
  const remove = api.useMutation('delete', ONE_CONNECTION, { onSuccess: onClose });
  return (
    <Dialog title={`Delete the connection to ${KIND_NAMES[connection.kind]}?`} onClose={onClose}>
      <Form action={remove} submit="Delete it" onCancel={onClose} onSubmit={() => remove.mutate({ params: { path } })}>
        <p>Its secret and the grants that it found are deleted. People and usage stay until you remove its source.</p>
      </Form>
    </Dialog>
  );
}
