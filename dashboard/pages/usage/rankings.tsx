import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { Tabs } from '../../components/controls.tsx';
import { AppLink, MetricCell } from '../../components/figures.tsx';
import { Loaded } from '../../components/states.tsx';
import { count, measuredTime } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useUrl } from '../../state/url.ts';
import type { Scope } from './scope.ts';

const MEASURES = {
  time: { field: 'by_time', format: measuredTime, subtitle: 'Active time a day' },
  sessions: { field: 'by_session_count', format: count, subtitle: 'Sessions a day' },
  people: { field: 'by_active_users', format: count, subtitle: 'In the period' },
} as const;

const SLOTS = [
  ['leader', 'Most used', 'No usage'],
  ['biggest_increase', 'Biggest increase', 'Nothing rose'],
  ['biggest_decrease', 'Biggest decrease', 'Nothing fell'],
] as const;

export function Rankings({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const { field, format, subtitle } = MEASURES[useUrl().oneOf('rank', ['time', 'sessions', 'people'])];
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/utilization/rankings', {
    params: { path, query: { ...period.query, ...filters, granularity: 'daily' } },
  });
  const tabs = { time: 'Time', sessions: 'Sessions', people: 'People' };
  return (
    <Panel
      title="Rankings"
      subtitle={subtitle}
      actions={<Tabs label="Rank by" name="rank" look="segments" tabs={tabs} />}
    >
      <Loaded query={query} rows={7}>
        {(rankings) => (
          <dl className="rankings">
            {SLOTS.map(([slot, label, none]) => {
              const ranked = rankings[field][slot];
              const isUntimed = field === 'by_time' && slot === 'leader' && rankings.by_session_count.leader;
              const absent = isUntimed ? 'Not timed. Rank by sessions or people' : none;
              return (
                <div key={slot}>
                  <dt>{label}</dt>
                  {ranked ? (
                    <dd>
                      <AppLink app={ranked.app} />
                      <MetricCell metric={ranked.metric} format={format} />
                    </dd>
                  ) : (
                    <dd className="muted">{slot === 'leader' || period.comparison ? absent : 'Needs a comparison'}</dd>
                  )}
                </div>
              );
            })}
          </dl>
        )}
      </Loaded>
    </Panel>
  );
}
