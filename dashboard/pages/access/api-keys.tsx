import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Copyable, Search } from '../../components/controls.tsx';
import { Badge } from '../../components/figures.tsx';
import { Field, Select } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { capitalised, day } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { AccessFields, accessIn, Reachable } from './role.tsx';

const LIFETIMES = [
  { id: '', name: 'Never' },
  ...[7, 30, 90, 365].map((days) => ({ id: `${days}`, name: `In ${days} days` })),
];

function NewKey(): ReactNode {
  return (
    <Action
      label="Create a key"
      title="Create an API key"
      submit="Create"
      look="primary"
      run={(value) => {
        const expires_at = value('days')
          ? new Date(Date.now() + Number(value('days')) * 86_400_000).toISOString()
          : null;
        return client.POST('/v2/api-keys', { body: { name: value('name'), expires_at, ...accessIn(value) } });
      }}
      outcome={({ data }) => (
        <>
          <Copyable label="the token" text={data?.token ?? ''} />
          <p className="notice warn">Copy the token now. It is never shown again.</p>
        </>
      )}
    >
      <Field label="Name" name="name" maxLength={200} required />
      <AccessFields />
      <Select label="Expires" name="days" options={LIFETIMES} />
    </Action>
  );
}

function Revoke({ apiKey: { id, name } }: { apiKey: Schemas['ApiKey'] }): ReactNode {
  const { me } = useSession();
  return (
    <Action
      inRow
      label="Revoke"
      title={`Revoke ${name}`}
      submit="Revoke"
      look="danger"
      run={() => client.DELETE('/v2/api-keys/{api_key_id}', { params: { path: { api_key_id: id } } })}
    >
      <p>Whatever uses this key is refused from now on. It cannot be restored.</p>
      {me.id === id && <p className="notice warn">You are signed in with this key, and will be signed out.</p>}
    </Action>
  );
}

function Expiry({ at }: { at: string | null }): ReactNode {
  if (!at) return 'Never';
  return Date.parse(at) < Date.now() ? <Badge tone="warn">Expired</Badge> : day(at);
}

export function ApiKeys(): ReactNode {
  const list = useList(['name', 'created_at']);
  const q = useUrl().get('q');
  const query = api.useQuery('get', '/v2/api-keys', { params: { query: { ...list.query, q } } }, KEEP_PAGE);
  return (
    <Page title="API keys" actions={<NewKey />}>
      <Panel title="Keys for scripts and other tools" actions={<Search label="Search keys" />}>
        <ListTable
          label="API keys"
          query={query}
          list={list}
          idOf={(key) => key.id}
          empty={<Empty title={q ? 'No key matches' : 'No keys yet'} />}
          columns={[
            { title: 'Name', sort: 'name', cell: (key) => <strong>{key.name}</strong> },
            { title: 'Role', cell: (key) => capitalised(key.role) },
            { title: 'Clients', cell: (key) => <Reachable ids={key.client_ids} /> },
            { title: 'Created', sort: 'created_at', cell: (key) => day(key.created_at) },
            { title: 'Expires', cell: (key) => <Expiry at={key.expires_at} /> },
            { title: 'Actions', kind: 'controls', cell: (key) => <Revoke apiKey={key} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
