import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { client as http } from '../../api.ts';
import { Copyable } from '../../components/controls.tsx';
import { Dialog, Field, Form } from '../../components/form.tsx';
import { useClient } from '../../state/client.ts';
import { GOOGLE_SCOPES, KIND_NAMES, type Kind, keyFileOf, SecretField, STEPS } from './connections-kinds.tsx';

type Entered = { value(name: string): string; form: HTMLFormElement };

function MicrosoftFields(): ReactNode {
  const [tenant, setTenant] = useState('');
  const [application, setApplication] = useState('');
  const [tenantId, applicationId] = [tenant, application].map((id) => encodeURIComponent(id.trim()));
  const consent = `https://login.microsoftonline.com/${tenantId}/adminconsent?client_id=${applicationId}`;
  return (
    <>
      <Field
        label="The client's tenant ID or domain"
        name="tenant_id"
        required
        onChange={({ target }) => setTenant(target.value)}
      />
      <Field
        label="Your application ID"
        name="application_id"
        required
        onChange={({ target }) => setApplication(target.value)}
      />
      {tenantId && applicationId && <Copyable label="the consent link" text={consent} look="code" />}
    </>
  );
}

async function bodyOf(kind: Kind, { value, form }: Entered) {
  if (kind === 'google') return { kind, admin_email: value('admin_email'), service_account_key: await keyFileOf(form) };
  if (kind === 'okta') return { kind, domain: value('domain'), secret: value('secret') };
  const ids = { tenant_id: value('tenant_id'), application_id: value('application_id') };
  return { kind, ...ids, secret: value('secret') || undefined };
}

interface Props {
  kind: Kind;
  onAdded(connectionId: string): void;
  onClose(): void;
}

export function AddConnection({ kind, onAdded, onClose }: Props): ReactNode {
  const { path } = useClient();
  const add = useMutation({
    mutationFn: async (entered: Entered) =>
      http.POST('/v2/clients/{client_id}/connections', { params: { path }, body: await bodyOf(kind, entered) }),
    onSuccess: ({ data }) => data && onAdded(data.id),
  });
  return (
    <Dialog title={`Connect ${KIND_NAMES[kind]}`} onClose={onClose}>
      <Form action={add} submit="Connect" onCancel={onClose} onSubmit={(value, form) => add.mutate({ value, form })}>
        <ol className="set-up">
          {STEPS[kind].map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ol>
        {kind === 'microsoft' && <MicrosoftFields />}
        {kind === 'google' && (
          <>
            <Copyable label="the scopes" text={GOOGLE_SCOPES} look="code" />
            <Field label="The address of one of the client's admins" name="admin_email" type="email" required />
          </>
        )}
        {kind === 'okta' && <Field label="Okta domain" name="domain" placeholder="acme.okta.com" required />}
        <SecretField kind={kind} isOptional={kind === 'microsoft'} />
      </Form>
    </Dialog>
  );
}
