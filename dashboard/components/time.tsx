// Logs and vendors' reports prove use, but not for how long. Such use must never read as "0m".
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.ts';
import { duration } from '../format.ts';
import { Card, MetricCard, MetricCell } from './figures.tsx';

type Metric = Schemas['Metric'];

interface Props {
  metric: Metric;
  sessions: Metric;
}

const WHY = 'Logs and reports show use, but not its length';

const isUntimed = ({ metric, sessions }: Props): boolean => metric.value === 0 && sessions.value > 0;

/** A period of use that was not timed is nothing to compare with. */
function comparable({ metric, sessions }: Props): Metric {
  const wasUntimed = metric.compare_value === 0 && Boolean(sessions.compare_value);
  return wasUntimed ? { ...metric, compare_value: null, change_pct: null } : metric;
}

/** For a row that exists only because there was use. */
export function UsedTime({ ms }: { ms: number }): ReactNode {
  if (ms > 0) return duration(ms);
  return (
    <span className="muted" title={WHY}>
      Not timed
    </span>
  );
}

export function TimeCell(props: Props): ReactNode {
  const metric = comparable(props);
  if (metric === props.metric && !isUntimed(props)) return <MetricCell metric={metric} format={duration} />;
  return (
    <span className="metric">
      {props.sessions.value > 0 ? <UsedTime ms={metric.value} /> : '–'}{' '}
      {props.metric.compare_value !== null && <span className="change" />}
    </span>
  );
}

export function TimeCard({ label, ...props }: Props & { label: string }): ReactNode {
  if (isUntimed(props)) return <Card label={label} value="Not timed" note={WHY} />;
  const metric = comparable(props);
  if (metric.value === 0 && !metric.compare_value) return <Card label={label} value="–" />;
  return <MetricCard label={label} metric={metric} format={duration} />;
}
