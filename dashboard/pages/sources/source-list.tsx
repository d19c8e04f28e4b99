import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Search } from '../../components/controls.tsx';
import { Ago } from '../../components/figures.tsx';
import { Checkbox, Dialog, Form } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';

type Source = Schemas['UsageSource'];

function RemoveDialog({ source, onClose }: { source: Source; onClose(): void }): ReactNode {
  const path = { ...useClient().path, source_id: source.id };
  const remove = api.useMutation('delete', '/v2/clients/{client_id}/usage-sources/{source_id}', { onSuccess: onClose });
  return (
    <Dialog title={`Remove ${source.name}`} onClose={onClose}>
      <Form
        action={remove}
        submit="Remove its usage"
        onCancel={onClose}
        onSubmit={(value) => remove.mutate({ params: { path, query: { remove_users: Boolean(value('users')) } } })}
      >
        <p>
          All that it sent leaves every total, which can take a few minutes for a large one. The apps that it discovered
          stay.
        </p>
        <Checkbox name="users" label="Also delete the people whom only it knows" />
      </Form>
    </Dialog>
  );
}

export function SourceList(): ReactNode {
  const { path } = useClient();
  const { isAdmin } = useSession();
  const [removing, setRemoving] = useState<Source>();
  const list = useList(['created_at', 'name', 'last_report_at'], { pageSize: 10 });
  const q = useUrl().get('q');
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/usage-sources',
    { params: { path, query: { ...list.query, q } } },
    KEEP_PAGE,
  );
  return (
    <Panel title="What has sent usage" actions={<Search label="Search sources" />}>
      <ListTable
        label="Sources"
        query={query}
        list={list}
        idOf={(source) => source.id}
        empty={<Empty title={q ? 'No source matches' : 'Nothing has sent usage yet'} />}
        columns={[
          { title: 'Source', sort: 'name', cell: (source) => source.name },
          { title: 'Kind', cell: ({ kind }) => (kind === 'device' ? 'Device' : 'Import') },
          { title: 'First sent', sort: 'created_at', cell: (source) => <Ago instant={source.created_at} /> },
          { title: 'Last sent', sort: 'last_report_at', cell: (source) => <Ago instant={source.last_report_at} /> },
          isAdmin && {
            title: 'Actions',
            kind: 'controls',
            cell: (source) =>
              source.kind === 'import' && (
                <button type="button" aria-label={`Remove ${source.name}`} onClick={() => setRemoving(source)}>
                  Remove
                </button>
              ),
          },
        ]}
      />
      {removing && <RemoveDialog source={removing} onClose={() => setRemoving(undefined)} />}
    </Panel>
  );
}
