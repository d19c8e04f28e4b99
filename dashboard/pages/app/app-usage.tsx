import type { ReactNode } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Chart } from '../../components/chart.tsx';
import { Tabs } from '../../components/controls.tsx';
import { Card, Cards, MetricCard, Person } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { TimeCard, TimeCell, UsedTime } from '../../components/time.tsx';
import { capitalised, count, measuredTime, shortDay } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { addDays, lengthOf } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import type { AppProps } from './app-props.ts';

const MAX_CHART_DAYS = 90;
const METRICS = { 'user-count': 'People', 'active-time': 'Time', 'session-count': 'Sessions' };

export function AppCards({ path, period }: AppProps): ReactNode {
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/{app_id}/utilization', {
    params: { path, query: period.query },
  });
  return (
    <Loaded query={query} rows={2.5}>
      {(use) => (
        <Cards>
          <MetricCard label="People" metric={use.unique_users} />
          <TimeCard label="Active time" metric={use.active_time_ms} sessions={use.session_count} />
          <TimeCard label="Per day of use" metric={use.avg_time_ms_per_day} sessions={use.session_count} />
          <MetricCard label="Sessions" metric={use.session_count} />
          <Card
            label="Risk"
            value={capitalised(use.risk_level)}
            tone={use.risk_level === 'high' ? 'bad' : undefined}
            note={`${capitalised(use.usage_level)} use`}
          />
        </Cards>
      )}
    </Loaded>
  );
}

export function DailyUse({ path, period: { range } }: AppProps): ReactNode {
  const metric = useUrl().oneOf('metric', ['user-count', 'active-time', 'session-count']);
  const isCut = lengthOf(range) > MAX_CHART_DAYS;
  const start_date = isCut ? addDays(range.end_date, 1 - MAX_CHART_DAYS) : range.start_date;
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/{app_id}/activity', {
    params: { path, query: { ...range, start_date, metric } },
  });
  return (
    <Panel
      title="Daily use"
      subtitle={isCut && `The period's last ${MAX_CHART_DAYS} days`}
      actions={<Tabs label="Chart" name="metric" look="segments" tabs={METRICS} />}
    >
      <Loaded query={query} rows={7}>
        {({ data }) =>
          data.some(({ value }) => value > 0) ? (
            <Chart
              label="Use by day"
              points={data}
              series={[{ key: 'value', label: METRICS[metric], colour: '--chart-main' }]}
              formatDate={shortDay}
              format={metric === 'active-time' ? measuredTime : count}
            />
          ) : (
            <Empty title={metric === 'active-time' ? 'No time was measured on these days' : 'Not used on these days'} />
          )
        }
      </Loaded>
    </Panel>
  );
}

export function AppUsers({ path, period }: AppProps): ReactNode {
  const list = useList(['active_time_ms', 'avg_time_ms_per_day', 'session_count', 'days_active', 'username'], {
    today: period.today,
    pageSize: 10,
  });
  const params = { path, query: { ...period.query, ...list.query } };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/{app_id}/utilization/users',
    { params },
    KEEP_PAGE,
  );
  return (
    <Panel title="Who uses it">
      <ListTable
        label="Users"
        query={query}
        list={list}
        idOf={(row) => row.user.id}
        empty={<Empty title="Nobody used it in this period" />}
        columns={[
          { title: 'Person', sort: 'username', cell: ({ user }) => <Person user={user} /> },
          {
            title: 'Active time',
            sort: 'active_time_ms',
            kind: 'compared',
            cell: (row) => <TimeCell metric={row.active_time_ms} sessions={row.session_count} />,
          },
          {
            title: 'Per day',
            sort: 'avg_time_ms_per_day',
            kind: 'number',
            cell: (row) => <UsedTime ms={row.avg_time_ms_per_day.value} />,
          },
          { title: 'Sessions', sort: 'session_count', kind: 'number', cell: (row) => count(row.session_count.value) },
          { title: 'Days', sort: 'days_active', kind: 'number', cell: (row) => count(row.days_active.value) },
        ]}
      />
    </Panel>
  );
}
