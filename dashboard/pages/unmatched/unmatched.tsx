import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Search, Tabs } from '../../components/controls.tsx';
import { Empty, Problem } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { UsedTime } from '../../components/time.tsx';
import { count, day } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { Domains } from './domains.tsx';
import { ResolveDialog } from './resolve-dialog.tsx';

type Signal = Schemas['UnmatchedSignal'];

function kindOf({ kind, is_sign_in_name }: Signal): string {
  if (is_sign_in_name) return 'Sign-in name';
  return kind === 'host' ? 'Site' : 'Program';
}

export function Unmatched(): ReactNode {
  const { name, path } = useClient();
  const { canWrite, isAdmin } = useSession();
  const url = useUrl();
  const [resolving, setResolving] = useState<Signal>();
  const list = useList(['active_time_ms', 'name', 'report_count', 'last_seen_date']);
  const [q, is_ignored] = [url.get('q'), url.get('show') === 'ignored'];
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/unmatched-signals',
    { params: { path, query: { ...list.query, q, is_ignored } } },
    KEEP_PAGE,
  );
  const ignore = api.useMutation('post', '/v2/clients/{client_id}/unmatched-signals/{signal_id}/ignore');
  const restore = api.useMutation('post', '/v2/clients/{client_id}/unmatched-signals/{signal_id}/restore');

  const actions = (signal: Signal): ReactNode => {
    const [verb, action] = signal.is_ignored ? ['Restore', restore] : ['Ignore', ignore];
    return (
      <div className="actions">
        {isAdmin && (
          <button type="button" aria-label={`Add to catalog: ${signal.name}`} onClick={() => setResolving(signal)}>
            Add to catalog
          </button>
        )}
        <button
          type="button"
          aria-label={`${verb} ${signal.name}`}
          onClick={() => action.mutate({ params: { path: { ...path, signal_id: signal.id } } })}
        >
          {verb}
        </button>
      </div>
    );
  };

  return (
    <Page title="Unmatched signals" subtitle={name}>
      <Problem error={ignore.error ?? restore.error} />
      <Panel
        title="Sites, programs and sign-in names that no app claims"
        subtitle="Their time counts for no app, and is kept without any person's name."
        actions={
          <>
            <Search label="Search signals" />
            <Tabs
              label="Show"
              name="show"
              look="segments"
              tabs={{ open: 'To review', domains: 'Sites by domain', ignored: 'Ignored' }}
            />
          </>
        }
      >
        {url.get('show') === 'domains' ? (
          <Domains actions={canWrite ? actions : undefined} />
        ) : (
          <ListTable
            label="Signals"
            query={query}
            list={list}
            idOf={(signal) => signal.id}
            empty={<Empty title={q ? 'No signal matches' : is_ignored ? 'Nothing is ignored' : 'Nothing to review'} />}
            columns={[
              { title: 'Signal', sort: 'name', cell: (signal) => <code>{signal.name}</code> },
              { title: 'Kind', cell: kindOf },
              {
                title: 'Active time',
                sort: 'active_time_ms',
                kind: 'number',
                cell: (signal) => <UsedTime ms={signal.active_time_ms} />,
              },
              { title: 'Reports', sort: 'report_count', kind: 'number', cell: (signal) => count(signal.report_count) },
              { title: 'First seen', cell: (signal) => day(signal.first_seen_date) },
              { title: 'Last seen', sort: 'last_seen_date', cell: (signal) => day(signal.last_seen_date) },
              canWrite && { title: 'Actions', kind: 'controls', cell: actions },
            ]}
          />
        )}
      </Panel>
      {resolving && <ResolveDialog signal={resolving} onClose={() => setResolving(undefined)} />}
    </Page>
  );
}
