import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { ExportButton, Search } from '../../components/controls.tsx';
import { Approval, Badge } from '../../components/figures.tsx';
import { PeriodPicker } from '../../components/period-picker.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { day, days, plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { type Period, usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import { PolicyPanel } from '../policies/policy-panel.tsx';
import { usageColumns } from './usage-columns.tsx';

function Clients({ app, period }: { app: Schemas['CatalogApp']; period: Period }): ReactNode {
  const url = useUrl();
  const list = useList(['unique_users', 'name', 'active_time_ms', 'session_count', 'last_seen_date'], {
    today: period.today,
  });
  const [path, asked] = [{ catalog_app_id: app.id }, { ...period.range, q: url.get('q') }];
  const query = api.useQuery(
    'get',
    '/v2/analytics/apps/{catalog_app_id}/clients',
    { params: { path, query: { ...asked, ...list.query } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title="Where it is used"
      subtitle={query.data && plural(query.data.total_count, 'client')}
      actions={
        <>
          <Search label="Search clients" />
          <ExportButton
            fetchFile={() =>
              client.GET('/v2/analytics/apps/{catalog_app_id}/clients/export', {
                params: { path, query: { ...asked, ...list.sort } },
                parseAs: 'blob',
              })
            }
          />
        </>
      }
    >
      <ListTable
        label="Clients"
        query={query}
        list={list}
        idOf={(row) => row.client.id}
        empty={
          <Empty title={asked.q ? 'No client matches' : 'Not seen at any client in this period'}>
            {app.member_ids.length > 0 && 'This is a suite, whose use is counted under the apps that it is made of.'}
          </Empty>
        }
        columns={[
          {
            title: 'Client',
            sort: 'name',
            cell: (row) => (
              <>
                <strong>
                  <Link href={url.keepingPeriod(`/clients/${row.client.id}/apps/${row.app.id}`)}>
                    {row.client.name}
                  </Link>
                </strong>
                {row.unique_users === 0 && <div className="muted">Traffic with no person</div>}
              </>
            ),
          },
          { title: 'Status', cell: (row) => <Approval app={row.app} /> },
          ...usageColumns,
          { title: 'Last seen', sort: 'last_seen_date', cell: (row) => day(row.last_seen_date) },
        ]}
      />
    </Panel>
  );
}

export function AppClients(): ReactNode {
  const { catalogAppId } = useParams<{ catalogAppId: string }>();
  const url = useUrl();
  const period = usePeriod();
  const query = api.useQuery('get', '/v2/catalog-apps/{catalog_app_id}', {
    params: { path: { catalog_app_id: catalogAppId } },
  });
  return (
    <Loaded query={query}>
      {(app) => (
        <Page
          title={app.canonical_name}
          subtitle={days(period.range)}
          above={
            <Link className="back" href={url.keepingPeriod('/apps')}>
              <ChevronLeft /> Apps across your clients
            </Link>
          }
          actions={<PeriodPicker period={period} compares={false} />}
        >
          <p className="facts">
            {app.categories.map(({ id, name }) => (
              <Badge key={id}>{name}</Badge>
            ))}
            <span className="muted">{[app.vendor?.name, app.description].filter(Boolean).join(' · ')}</span>
          </p>
          <PolicyPanel app={app} />
          <Clients app={app} period={period} />
        </Page>
      )}
    </Loaded>
  );
}
