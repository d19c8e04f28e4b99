import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { allPages, api, client, KEEP_PAGE } from '../../api.ts';
import { Filter } from '../../components/controls.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { moment } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useClients } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';

type Option = { id: string; name: string };
type OpenApi = { paths: Record<string, Record<string, { operationId: string; summary: string }>> };

async function fetchActors(): Promise<Option[]> {
  const [staff, keys] = await Promise.all([
    allPages((query) => client.GET('/v2/partner-users', { params: { query } })),
    allPages((query) => client.GET('/v2/api-keys', { params: { query } })),
  ]);
  return [
    ...staff.map(({ id, display_name }) => ({ id, name: display_name })),
    ...keys.map(({ id, name }) => ({ id, name: `${name} (key)` })),
  ];
}

/** An action is an operation's id, and the API's own description has the words for each. */
async function fetchActions(): Promise<(Option & { isWrite: boolean })[]> {
  const { paths } = (await client.GET('/v2/openapi.json')).data as unknown as OpenApi;
  return Object.values(paths)
    .flatMap((methods) => Object.entries(methods))
    .map(([method, { operationId, summary }]) => ({
      id: operationId,
      name: summary,
      isWrite: !/get|head/.test(method),
    }))
    .sort((a, b) => a.name.localeCompare(b.name));
}

function EntryDetails({ entry }: { entry: Schemas['AuditEntry'] }): ReactNode {
  return (
    <details>
      <summary>Show</summary>
      {Object.entries({ ...entry.details, request_id: entry.request_id }).map(([name, value]) => (
        <small key={name} className="wrapped">
          {name}: {typeof value === 'string' ? value : JSON.stringify(value)}
        </small>
      ))}
    </details>
  );
}

export function AuditLog(): ReactNode {
  const url = useUrl();
  const clients = useClients();
  const actors = useQuery({ queryKey: ['actors'], queryFn: fetchActors }).data ?? [];
  const actions = useQuery({ queryKey: ['actions'], queryFn: fetchActions, staleTime: 'static' }).data ?? [];
  const list = useList(['created_at']);
  const filters = {
    client_ids: url.get('client')?.split(','),
    actor_ids: url.get('actor')?.split(','),
    action: url.get('action'),
  };
  const query = api.useQuery('get', '/v2/audit-log', { params: { query: { ...list.query, ...filters } } }, KEEP_PAGE);
  const nameIn = (options: Option[], id: string): string | undefined => options.find((each) => each.id === id)?.name;
  return (
    <Page
      title="Audit log"
      actions={
        Object.values(filters).some(Boolean) && (
          <Link className="button" href="/audit-log">
            Clear the filters
          </Link>
        )
      }
    >
      <Panel
        title="What staff and keys have done"
        actions={
          <>
            <Filter label="Who" name="actor" all="Anyone" options={actors} />
            <Filter label="Action" name="action" all="Any action" options={actions.filter(({ isWrite }) => isWrite)} />
            <Filter label="At which client" name="client" all="Any client" options={clients} />
          </>
        }
      >
        <ListTable
          label="Audit log"
          query={query}
          list={list}
          idOf={(entry) => entry.id}
          empty={<Empty title="No entry matches" />}
          columns={[
            { title: 'When', sort: 'created_at', cell: (entry) => moment(entry.created_at) },
            // The links reach what the menus lack: removed staff, revoked keys and deleted clients.
            {
              title: 'Who',
              cell: ({ actor }) =>
                actor ? <Link href={url.href({ actor: actor.id })}>{actor.display_name}</Link> : 'The operator',
            },
            { title: 'Action', cell: ({ action }) => nameIn(actions, action) ?? action },
            {
              title: 'Client',
              cell: ({ client_id: id }) =>
                id && <Link href={url.href({ client: id })}>{nameIn(clients, id) ?? 'A deleted client'}</Link>,
            },
            { title: 'Details', cell: (entry) => <EntryDetails entry={entry} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
