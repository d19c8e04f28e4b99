import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { api, client, KEEP_PAGE, queryClient } from '../../api.ts';
import { ExportButton, Filter, Search } from '../../components/controls.tsx';
import { AppLink, Approval, Badge, MetricCell } from '../../components/figures.tsx';
import { Empty, Problem } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { TimeCell } from '../../components/time.tsx';
import { capitalised, plural } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import type { Scope } from './scope.ts';

const KINDS = [
  { id: 'discovered', name: 'Newly discovered' },
  { id: 'dropped_off', name: 'Dropped off' },
  { id: 'everything', name: 'Used or not' },
];

function BulkApproval({ path, ids, onDone }: { path: Scope['path']; ids: string[]; onDone(): void }): ReactNode {
  const decide = useMutation({
    mutationFn: (approve: boolean) =>
      client.POST(`/v2/clients/{client_id}/apps/${approve ? 'approvals' : 'approvals/remove'}`, {
        params: { path },
        body: { app_ids: ids },
      }),
    onSuccess: onDone,
  });
  const prohibit = useMutation({
    async mutationFn() {
      for (const app_id of ids) {
        await client.PATCH('/v2/clients/{client_id}/apps/{app_id}', {
          params: { path: { ...path, app_id } },
          body: { is_prohibited: true },
        });
      }
    },
    onSuccess: onDone,
    // Those before the failure have changed.
    onError: () => queryClient.invalidateQueries(),
  });
  const isPending = decide.isPending || prohibit.isPending;
  return (
    <div className="bulk">
      <strong role="status">{plural(ids.length, 'app')} selected</strong>
      <button type="button" className="primary" disabled={isPending} onClick={() => decide.mutate(true)}>
        Approve
      </button>
      <button type="button" disabled={isPending} onClick={() => decide.mutate(false)}>
        Remove approval
      </button>
      <button type="button" disabled={isPending} onClick={() => prohibit.mutate()}>
        Prohibit
      </button>
      <Problem error={decide.error ?? prohibit.error} />
    </div>
  );
}

export function AppsTable({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const { canWrite } = useSession();
  const url = useUrl();
  const list = useList(['active_time_ms', 'canonical_name', 'unique_users', 'avg_time_ms_per_day', 'session_count'], {
    today: period.today,
  });
  const show = url.oneOf('show', ['used', 'discovered', 'dropped_off', 'everything']);
  const filter = show === 'discovered' || show === 'dropped_off' ? show : undefined;
  const narrowed = { ...filters, q: url.get('q'), filter };
  const asked = { ...period.query, ...narrowed, include_zero_rows: show === 'everything' };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/utilization',
    { params: { path, query: { ...asked, ...list.query } } },
    KEEP_PAGE,
  );

  // Only what is on screen can be selected, so that nobody approves an app that they cannot see.
  const [ticked, setTicked] = useState<string[]>([]);
  const shown = query.data?.data.map((row) => row.app.id) ?? [];
  const selected = shown.filter((id) => ticked.includes(id));
  const box = (label: string, ids: string[]): ReactNode => (
    <input
      type="checkbox"
      aria-label={label}
      checked={ids.every((id) => selected.includes(id))}
      onChange={({ target }) =>
        setTicked(target.checked ? [...selected, ...ids] : selected.filter((id) => !ids.includes(id)))
      }
    />
  );

  return (
    <Panel
      title="Apps"
      subtitle={query.data && plural(query.data.total_count, 'app')}
      actions={
        <>
          <Search label="Search apps" />
          <Filter label="Show" name="show" all="Used in the period" options={KINDS} />
          <ExportButton
            fetchFile={() =>
              client.GET('/v2/clients/{client_id}/analytics/apps/utilization/export', {
                params: { path, query: { ...asked, ...list.sort } },
                parseAs: 'blob',
              })
            }
          />
        </>
      }
    >
      <ListTable
        label="Apps"
        query={query}
        list={list}
        idOf={(row) => row.app.id}
        empty={
          Object.values(narrowed).some((value) => value !== undefined) ? (
            <Empty title="No app matches">Try another period, or fewer filters.</Empty>
          ) : (
            <Empty title="No usage in this period">
              Usage arrives from <Link href={`/clients/${path.client_id}/deploy`}>an agent</Link> or from{' '}
              <Link href={`/clients/${path.client_id}/sources`}>logs and connections</Link>.
            </Empty>
          )
        }
        columns={[
          canWrite && {
            title: 'Select',
            kind: 'controls',
            head: box('Select all', shown),
            cell: ({ app }) => box(`Select ${app.canonical_name}`, [app.id]),
          },
          { title: 'App', sort: 'canonical_name', cell: ({ app }) => <AppLink app={app} /> },
          { title: 'Status', cell: ({ app }) => <Approval app={app} /> },
          {
            title: 'Risk',
            cell: ({ risk_level }) =>
              risk_level === 'high' ? <Badge tone="bad">High</Badge> : capitalised(risk_level),
          },
          { title: 'Use', cell: (row) => capitalised(row.usage_level) },
          {
            title: 'People',
            sort: 'unique_users',
            kind: 'compared',
            cell: (row) => <MetricCell metric={row.unique_users} />,
          },
          {
            title: 'Active time',
            sort: 'active_time_ms',
            kind: 'compared',
            cell: (row) => <TimeCell metric={row.active_time_ms} sessions={row.session_count} />,
          },
          {
            title: 'Per day',
            sort: 'avg_time_ms_per_day',
            kind: 'compared',
            cell: (row) => <TimeCell metric={row.avg_time_ms_per_day} sessions={row.session_count} />,
          },
          {
            title: 'Sessions',
            sort: 'session_count',
            kind: 'compared',
            cell: (row) => <MetricCell metric={row.session_count} />,
          },
        ]}
      />
      {selected.length > 0 && <BulkApproval path={path} ids={selected} onDone={() => setTicked([])} />}
    </Panel>
  );
}
