import { type ReactNode, useState } from 'react';
import { api } from '../../api.ts';
import { Copyable } from '../../components/controls.tsx';
import { Dialog, Form } from '../../components/form.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { staffNotice } from './staff-notice.ts';

const MODES = {
  all: 'All apps. Sites and programs that the catalog does not know are listed as unmatched, without who used them.',
  known_apps: 'Known apps only. Nothing else leaves a computer, so new apps are not discovered.',
};

function ModeDialog({ onClose }: { onClose(): void }): ReactNode {
  const { path, name, collection_mode } = useClient();
  const [mode, setMode] = useState(collection_mode);
  const update = api.useMutation('patch', '/v2/clients/{client_id}', { onSuccess: onClose });
  return (
    <Dialog title={`What is collected at ${name}`} onClose={onClose}>
      <Form
        action={update}
        submit="Save"
        onCancel={onClose}
        onSubmit={() => update.mutate({ params: { path }, body: { collection_mode: mode } })}
      >
        {(['all', 'known_apps'] as const).map((each) => (
          <label key={each} className="checkbox">
            <input type="radio" name="mode" checked={each === mode} onChange={() => setMode(each)} /> {MODES[each]}
          </label>
        ))}
        {mode === 'known_apps' && collection_mode === 'all' && (
          <p className="notice warn">This client's list of unmatched sites and programs is deleted.</p>
        )}
      </Form>
    </Dialog>
  );
}

export function Collection({ title = '2. Choose what is collected, and tell people' }: { title?: string }): ReactNode {
  const client = useClient();
  const { canWrite } = useSession();
  const [isEditing, setEditing] = useState(false);
  return (
    <Panel
      title={title}
      subtitle={MODES[client.collection_mode]}
      actions={
        canWrite && (
          <button type="button" onClick={() => setEditing(true)}>
            Change what is collected
          </button>
        )
      }
    >
      <details className="padded">
        <summary>A notice to give to the client's staff</summary>
        <Copyable label="the notice" text={staffNotice(client)} look="prose" />
      </details>
      {isEditing && <ModeDialog onClose={() => setEditing(false)} />}
    </Panel>
  );
}
