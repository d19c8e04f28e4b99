import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { allPages, api, client, KEEP_PAGE } from '../../api.ts';
import { ExportButton, Filter, Search } from '../../components/controls.tsx';
import { Badge, CatalogAppLink } from '../../components/figures.tsx';
import { PeriodPicker } from '../../components/period-picker.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count, days, plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useCategories, useClients } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import { usageColumns } from './usage-columns.tsx';

const listOf = (id: string | undefined): string[] | undefined => (id ? [id] : undefined);

export function AllApps(): ReactNode {
  const url = useUrl();
  const period = usePeriod();
  const list = useList(
    [
      'client_count',
      'canonical_name',
      'unapproved_client_count',
      'prohibited_client_count',
      'unique_users',
      'active_time_ms',
      'session_count',
    ],
    { today: period.today },
  );
  const filters = {
    q: url.get('q'),
    category_ids: listOf(url.get('category')),
    vendor_ids: listOf(url.get('vendor')),
    client_ids: listOf(url.get('client')),
  };
  const asked = { ...period.range, ...filters };
  const query = api.useQuery(
    'get',
    '/v2/analytics/apps',
    { params: { query: { ...asked, ...list.query } } },
    KEEP_PAGE,
  );
  const { data: vendors = [] } = useQuery({
    queryKey: ['vendors'],
    queryFn: () => allPages((page) => client.GET('/v2/catalog-vendors', { params: { query: page } })),
  });

  return (
    <Page title="Apps" subtitle={days(period.range)} actions={<PeriodPicker period={period} compares={false} />}>
      <Panel
        title="Across your clients"
        subtitle={query.data && plural(query.data.total_count, 'app')}
        actions={
          <>
            <Search label="Search apps" />
            <Filter label="Category" name="category" all="All categories" options={useCategories()} />
            <Filter label="Vendor" name="vendor" all="All vendors" options={vendors} />
            <Filter label="Seen at" name="client" all="Any client" options={useClients()} />
            <ExportButton
              fetchFile={() =>
                client.GET('/v2/analytics/apps/export', {
                  params: { query: { ...asked, ...list.sort } },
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
          idOf={(row) => row.catalog_app.id}
          empty={
            Object.values(filters).some(Boolean) ? (
              <Empty title="No such app was seen">Try a longer period, or fewer filters.</Empty>
            ) : (
              <Empty title="No app was seen in this period" />
            )
          }
          columns={[
            { title: 'App', sort: 'canonical_name', cell: (row) => <CatalogAppLink app={row.catalog_app} /> },
            {
              title: 'Clients',
              sort: 'client_count',
              kind: 'number',
              cell: ({ client_count, traffic_only_client_count: byTraffic }) => (
                <>
                  {count(client_count)}
                  {byTraffic > 0 && <div className="muted">{count(byTraffic)} by traffic only</div>}
                </>
              ),
            },
            {
              title: 'Unapproved at',
              sort: 'unapproved_client_count',
              kind: 'number',
              cell: (row) => count(row.unapproved_client_count),
            },
            {
              title: 'Prohibited at',
              sort: 'prohibited_client_count',
              kind: 'number',
              cell: ({ prohibited_client_count: clients }) =>
                clients > 0 ? <Badge tone="bad">{count(clients)}</Badge> : 0,
            },
            ...usageColumns,
          ]}
        />
      </Panel>
    </Page>
  );
}
