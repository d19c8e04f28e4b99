import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.ts';
import { shortDay } from '../format.ts';
import { Panel } from '../layout/page.tsx';
import { useClient } from '../state/client.ts';
import { addDays, type Range, usePeriod } from '../state/period.ts';
import { Chart } from './chart.tsx';
import { Empty, Loaded, type Query } from './states.tsx';

const DAYS = 90;

export function useActivityQuery(): Range & { metric: 'activity-count' } {
  const { today } = usePeriod(useClient().timezone);
  return { start_date: addDays(today, 1 - DAYS), end_date: today, metric: 'activity-count' };
}

/** The heartbeats of a person or a device. */
export function Activity({ query }: { query: Query<Schemas['ActivityTimeSeries']> }): ReactNode {
  return (
    <Panel title="Activity" subtitle={`As agents counted it in the last ${DAYS} days`}>
      <Loaded query={query}>
        {({ data, label }) =>
          data.some(({ value }) => value > 0) ? (
            <Chart
              label="Activity by day"
              points={data}
              series={[{ key: 'value', label, colour: '--chart-main' }]}
              formatDate={shortDay}
            />
          ) : (
            <Empty title="No agent has reported activity" />
          )
        }
      </Loaded>
    </Panel>
  );
}
