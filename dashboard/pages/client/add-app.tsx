import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { CatalogPicker, oneIn } from '../../components/actions/picker.tsx';
import { Checkbox } from '../../components/form.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';

export function AddApp(): ReactNode {
  const { id, name, path } = useClient();
  const [, navigate] = useLocation();
  async function add(value: (name: string) => string): Promise<void> {
    const body = { catalog_app_id: oneIn(value('app'), 'an app'), is_approved: value('approved') ? true : undefined };
    const { data } = await client.POST('/v2/clients/{client_id}/apps', { params: { path }, body });
    navigate(`/clients/${id}/apps/${data?.id}`);
  }
  if (!useSession().canWrite) return null;
  return (
    <Action label="Add an app" title={`Add an app to ${name}`} submit="Add app" run={add}>
      <CatalogPicker label="App" name="app" single />
      <Checkbox label="Approve it" name="approved" />
      <p className="muted">Its page opens next, where you can enter its seats and price.</p>
    </Action>
  );
}
