import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, client } from '../../api.ts';
import { Dialog, Form } from '../../components/form.tsx';
import { CatalogSearch } from './catalog-search.tsx';
import { type Policy, STATUSES, type Status } from './policy.tsx';

interface Props {
  /** Without it, the dialog searches the catalog. */
  app?: Schemas['CatalogApp'];
  /** Without it, the dialog adds one. */
  policy?: Policy | null;
  status?: Status;
  onClose(): void;
}

export function PolicyDialog({ app, policy, onClose, ...given }: Props): ReactNode {
  const [appId, setAppId] = useState(app?.id);
  const [status, setStatus] = useState(given.status ?? policy?.status ?? 'approved');
  const save = useMutation({
    mutationFn: (note: string | null) =>
      policy
        ? client.PATCH('/v2/app-policies/{policy_id}', {
            params: { path: { policy_id: policy.id } },
            body: { status, note },
          })
        : client.POST('/v2/app-policies', {
            body: { catalog_app_id: appId as string, status, note: note ?? undefined },
          }),
    onSuccess: onClose,
  });
  return (
    <Dialog title={app ? `Policy for ${app.canonical_name}` : 'Add a policy'} onClose={onClose}>
      <Form
        action={save}
        submit={status === 'approved' ? 'Approve for all clients' : 'Prohibit for all clients'}
        disabled={!appId}
        onCancel={onClose}
        onSubmit={(value) => save.mutate(value('note') || null)}
      >
        {!app && <CatalogSearch chosenId={appId} onChoose={setAppId} />}
        <label className="field">
          Status
          <select value={status} onChange={({ target }) => setStatus(target.value as Status)}>
            {STATUSES.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label className="field">
          Note (optional)
          <textarea name="note" rows={2} maxLength={2000} defaultValue={policy?.note ?? ''} />
        </label>
        <p className="muted">It holds for present and future clients, except where staff have decided otherwise.</p>
      </Form>
    </Dialog>
  );
}

export function DeletePolicy({ policy, onClose }: { policy: Policy; onClose(): void }): ReactNode {
  const remove = api.useMutation('delete', '/v2/app-policies/{policy_id}', { onSuccess: onClose });
  return (
    <Dialog title={`Delete the policy for ${policy.catalog_app.canonical_name}?`} onClose={onClose}>
      <Form
        action={remove}
        submit="Delete policy"
        onCancel={onClose}
        onSubmit={() => remove.mutate({ params: { path: { policy_id: policy.id } } })}
      >
        <p>The app becomes unapproved wherever the policy decided. What staff decided for one client stays.</p>
      </Form>
    </Dialog>
  );
}
