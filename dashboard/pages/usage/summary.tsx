import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { Chart, type Series } from '../../components/chart.tsx';
import { Cards, MetricCard } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { month } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { monthStart } from '../../state/period.ts';
import type { Scope } from './scope.ts';

export function Summary({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/utilization/summary', {
    params: { path, query: { ...period.query, ...filters } },
  });
  return (
    <Loaded query={query} rows={2.5}>
      {(summary) => (
        <Cards>
          <MetricCard label="Apps used" metric={summary.apps_used} />
          <MetricCard label="Newly discovered" metric={summary.apps_discovered} />
          <MetricCard label="Dropped off" metric={summary.apps_dropped_off} />
          <MetricCard label="Categories" metric={summary.categories_used} />
          <MetricCard label="People" metric={summary.users} />
          <MetricCard label="Departments" metric={summary.departments} />
        </Cards>
      )}
    </Loaded>
  );
}

const SERIES: Series<'other_apps' | 'ai_apps' | 'unapproved_apps' | 'unused_apps'>[] = [
  { key: 'other_apps', label: 'Other', colour: '--chart-main' },
  { key: 'ai_apps', label: 'AI', colour: '--chart-ai' },
  { key: 'unapproved_apps', label: 'Unapproved', colour: '--chart-unapproved' },
  { key: 'unused_apps', label: 'Unused', colour: '--chart-unused' },
];

export function Trend({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const { end_date } = period.range;
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/utilization/timeseries', {
    params: { path, query: { start_date: monthStart(end_date, -11), end_date, granularity: 'monthly', ...filters } },
  });
  return (
    <Panel
      title="Apps over 12 months"
      subtitle="Each known app counts once a month. An unapproved AI app counts as AI."
    >
      <Loaded query={query} rows={7}>
        {({ data }) =>
          data.some((point) => SERIES.some(({ key }) => point[key] > 0)) ? (
            <Chart label="Apps by month" points={data} series={SERIES} formatDate={month} />
          ) : (
            <Empty title="No usage in these 12 months" />
          )
        }
      </Loaded>
    </Panel>
  );
}
