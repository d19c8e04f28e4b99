import type { ReactNode } from 'react';
import { api, KEEP_PAGE } from '../api.ts';
import { Filter, Search } from '../components/controls.tsx';
import { EVIDENCE, EvidenceBadges } from '../components/evidence.tsx';
import { AppLink, Approval } from '../components/figures.tsx';
import { Empty } from '../components/states.tsx';
import { ListTable } from '../components/table.tsx';
import { day, plural } from '../format.ts';
import { Page, Panel } from '../layout/page.tsx';
import { useClient } from '../state/client.ts';
import { useList } from '../state/list.ts';
import { useUrl } from '../state/url.ts';
import { AddApp } from './client/add-app.tsx';

const KINDS = Object.entries(EVIDENCE).map(([id, name]) => ({ id: id as keyof typeof EVIDENCE, name }));

/** App usage lists only what people used. This also has the apps that only a grant, or traffic with no person, shows. */
export function KnownApps(): ReactNode {
  const { name, path } = useClient();
  const url = useUrl();
  const list = useList(['canonical_name', 'last_seen_date', 'created_at']);
  const [q, evidence] = [url.get('q'), KINDS.find(({ id }) => id === url.get('evidence'))?.id];
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/apps',
    { params: { path, query: { ...list.query, q, evidence } } },
    KEEP_PAGE,
  );
  return (
    <Page title="Known apps" subtitle={name} actions={<AddApp />}>
      <Panel
        title="Every app, and how it is known"
        subtitle={query.data && plural(query.data.total_count, 'app')}
        actions={
          <>
            <Search label="Search apps" />
            <Filter label="Evidence" name="evidence" all="Any evidence" options={KINDS} />
          </>
        }
      >
        <ListTable
          label="Known apps"
          query={query}
          list={list}
          idOf={(app) => app.id}
          empty={<Empty title={q || evidence ? 'No app matches' : 'No app is known yet'} />}
          columns={[
            { title: 'App', sort: 'canonical_name', cell: (app) => <AppLink app={{ ...app.catalog_app, ...app }} /> },
            { title: 'Status', cell: (app) => <Approval isApproved={app.is_approved} /> },
            { title: 'Evidence', cell: (app) => <EvidenceBadges evidence={app.evidence} /> },
            {
              title: 'Last seen',
              sort: 'last_seen_date',
              cell: (app) =>
                app.last_seen_date ? day(app.last_seen_date) : <span className="muted">No use seen</span>,
            },
            { title: 'Known since', sort: 'created_at', cell: (app) => day(app.created_at) },
          ]}
        />
      </Panel>
    </Page>
  );
}
