import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { PeoplePicker } from '../../components/actions/picker.tsx';
import { Details } from '../../components/details.tsx';
import { Checkbox } from '../../components/form.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import type { AppProps } from './app-props.ts';

export function Owner({ app, path }: AppProps): ReactNode {
  const owner = app.owner_summary;
  function save(value: (name: string) => string): Promise<unknown> {
    const body = { owner_id: (!value('nobody') && value('owner')) || null, is_favorite: Boolean(value('favourite')) };
    return client.PATCH('/v2/clients/{client_id}/apps/{app_id}', { params: { path }, body });
  }
  return (
    <Panel
      title="At this client"
      actions={
        useSession().canWrite && (
          <Action label="Set owner" title={`The owner of ${app.catalog_app.canonical_name}`} submit="Save" run={save}>
            <PeoplePicker label="Owner" name="owner" single initial={owner ? [owner] : []} />
            {owner && <Checkbox label="Nobody owns it" name="nobody" />}
            <Checkbox label="It is one of the client's favourites" name="favourite" defaultChecked={app.is_favorite} />
          </Action>
        )
      }
    >
      <Details
        of={{
          Owner: owner && <Link href={`/clients/${path.client_id}/people/${owner.id}`}>{owner.name}</Link>,
          Favourite: app.is_favorite ? 'Yes' : 'No',
          'Recognised by': <Link href={`/catalog/${app.catalog_app.id}`}>Its catalog entry</Link>,
        }}
      />
    </Panel>
  );
}
