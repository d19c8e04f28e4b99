import { type ReactNode, useDeferredValue, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Checkbox, Dialog, Field, Form } from '../../components/form.tsx';
import { AI_CATEGORY_ID, useClient } from '../../state/client.ts';

export function ResolveDialog({ signal, onClose }: { signal: Schemas['UnmatchedSignal']; onClose(): void }): ReactNode {
  const path = { ...useClient().path, signal_id: signal.id };
  const [name, setName] = useState('');
  const q = useDeferredValue(name.trim());
  const similar = api.useQuery(
    'get',
    '/v2/catalog-apps',
    { params: { query: { q, page_size: 200 } } },
    { ...KEEP_PAGE, enabled: q !== '' },
  );
  const existing = similar.data?.data.find((app) => app.canonical_name.toLowerCase() === q.toLowerCase());
  const resolve = api.useMutation('post', '/v2/clients/{client_id}/unmatched-signals/{signal_id}/resolve', {
    onSuccess: onClose,
  });

  function submit(value: (name: string) => string): void {
    const app = existing
      ? { catalog_app_id: existing.id }
      : { canonical_name: q, category_ids: value('ai') ? [AI_CATEGORY_ID] : [] };
    resolve.mutate({ params: { path }, body: { ...app, include_subdomains: Boolean(value('subdomains')) } });
  }

  return (
    <Dialog title={`Add ${signal.name} to the catalog`} onClose={onClose}>
      <Form
        action={resolve}
        submit={existing ? `Add to ${existing.canonical_name}` : 'Create the app'}
        disabled={similar.isFetching}
        onCancel={onClose}
        onSubmit={submit}
      >
        {signal.is_sign_in_name && (
          <p>
            This is a sign-in name: what a sign-in log or a grant calls the app. To count its past sign-ins, import the
            log again afterwards.
          </p>
        )}
        <Field
          label="App, new or existing"
          list="similar"
          autoComplete="off"
          maxLength={200}
          required
          onChange={({ target }) => setName(target.value)}
        />
        <datalist id="similar">
          {similar.data?.data.slice(0, 20).map((app) => (
            <option key={app.id} value={app.canonical_name} />
          ))}
        </datalist>
        {!existing && <Checkbox name="ai" label="It is an AI tool" />}
        {signal.kind === 'host' && !signal.is_sign_in_name && (
          <Checkbox name="subdomains" label="Include its subdomains" />
        )}
        <p className="muted">This holds for all of your clients, from the next report on. No other partner sees it.</p>
      </Form>
    </Dialog>
  );
}
