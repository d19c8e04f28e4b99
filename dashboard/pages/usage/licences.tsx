import type { ReactNode } from 'react';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { ExportButton, Search } from '../../components/controls.tsx';
import { CurrencyButton } from '../../components/currency.tsx';
import { AppLink, Badge } from '../../components/figures.tsx';
import { observed, SeatBar } from '../../components/seats.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count, day, money } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import type { Scope } from './scope.ts';

const price = (cents: number | null, currency: string | null): ReactNode =>
  cents === null ? <span className="muted">Unknown</span> : money(cents, currency);

const NONE = <span className="muted">–</span>;

export function Licences({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const list = useList(
    [
      'monthly_waste_cents',
      'canonical_name',
      'license_count',
      'unique_users',
      'unused_licenses',
      'no_data_licenses',
      'over_licenses',
      'assigned_licenses',
      'leaver_licenses',
      'renewal_date',
    ],
    { today: period.today },
  );
  const asked = {
    ...period.range,
    category_ids: filters.category_ids,
    is_approved: filters.is_approved,
    is_prohibited: filters.is_prohibited,
    q: useUrl().get('q'),
  };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/licenses',
    { params: { path, query: { ...asked, ...list.query } } },
    KEEP_PAGE,
  );
  return (
    <Panel
      title="Licences"
      subtitle="A seat that may belong to someone who was not observed is no data, never waste."
      actions={
        <>
          <Search label="Search apps" />
          <CurrencyButton />
          <ExportButton
            fetchFile={() =>
              client.GET('/v2/clients/{client_id}/analytics/apps/licenses/export', {
                params: { path, query: { ...asked, ...list.sort } },
                parseAs: 'blob',
              })
            }
          />
        </>
      }
    >
      <ListTable
        label="Licences"
        query={query}
        list={list}
        idOf={(row) => row.app.id}
        empty={
          <Empty title="No licensed app matches">An app is listed here once its page has a number of seats.</Empty>
        }
        columns={[
          {
            title: 'App',
            sort: 'canonical_name',
            cell: (row) => (
              <div className="licensed-app">
                <AppLink app={row.app} />
                <SeatBar row={row} />
              </div>
            ),
          },
          { title: 'Seats', sort: 'license_count', kind: 'number', cell: (row) => count(row.license_count) },
          {
            title: 'Holders',
            sort: 'assigned_licenses',
            kind: 'number',
            cell: ({ assigned_licenses: holders }) => (holders === null ? NONE : count(holders)),
          },
          {
            title: 'Leavers',
            sort: 'leaver_licenses',
            kind: 'number',
            cell: ({ leaver_licenses: leavers }) =>
              leavers ? <Badge tone="bad">{count(leavers)}</Badge> : (leavers ?? NONE),
          },
          { title: 'Users', sort: 'unique_users', kind: 'number', cell: (row) => count(row.unique_users) },
          { title: 'Unused', sort: 'unused_licenses', kind: 'number', cell: (row) => count(row.unused_licenses) },
          { title: 'No data', sort: 'no_data_licenses', kind: 'number', cell: (row) => count(row.no_data_licenses) },
          {
            title: 'Over',
            sort: 'over_licenses',
            kind: 'number',
            cell: (row) => (row.over_licenses > 0 ? <Badge tone="bad">{count(row.over_licenses)}</Badge> : 0),
          },
          { title: 'Observed', kind: 'number', cell: observed },
          {
            title: 'Renews',
            sort: 'renewal_date',
            kind: 'number',
            cell: (row) => (row.renewal_date ? day(row.renewal_date) : NONE),
          },
          { title: 'Price', kind: 'number', cell: (row) => price(row.license_monthly_cost_cents, row.currency) },
          {
            title: 'Waste a month',
            sort: 'monthly_waste_cents',
            kind: 'number',
            cell: (row) => <strong>{price(row.monthly_waste_cents, row.currency)}</strong>,
          },
        ]}
      />
    </Panel>
  );
}
