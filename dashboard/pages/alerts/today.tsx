import { useQuery } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { client } from '../../api.ts';
import { Badge } from '../../components/figures.tsx';
import { Loaded } from '../../components/states.tsx';
import { plural } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { usePeriod } from '../../state/period.ts';
import type { Alert, AlertType } from './kinds.ts';
import { brokenCollection, comingRenewals, largestWaste, type Need, urgentFirst } from './needs.ts';

const SHOWN = 3;

interface OpenAlerts {
  news: Alert[];
  renewals: Alert[];
  failures: Alert[];
  total: number;
}

/** Asked for by kind, so that a flood of new apps cannot push a leaver off the first page of the list. */
async function loadOpenAlerts(): Promise<OpenAlerts> {
  const open = (page_size: number, types?: AlertType[]) =>
    client.GET('/v2/alerts', { params: { query: { is_acknowledged: false, types, page_size } } });
  const [newest, risks, renewals, failures] = await Promise.all([
    open(50),
    open(50, ['leaver.active', 'app.prohibited_used', 'grant.sensitive']),
    open(200, ['license.renewal_near']),
    open(200, ['connection.failed']),
  ]);
  const rowsOf = (answer: typeof newest): Alert[] => answer.data?.data ?? [];
  const shownElsewhere = ['license.renewal_near', 'connection.failed', 'collection.stopped'];
  const news = new Map([...rowsOf(risks), ...rowsOf(newest)].map((alert) => [alert.id, alert]));
  return {
    news: [...news.values()].filter(({ type }) => !shownElsewhere.includes(type)),
    renewals: rowsOf(renewals),
    failures: rowsOf(failures),
    total: newest.data?.total_count ?? 0,
  };
}

function NeedList({ label, needs }: { label: string; needs: Need[] }): ReactNode {
  return (
    <ul aria-label={label}>
      {needs.map(({ id, client: name, text, badge, step }) => (
        <li key={id}>
          <span className="facts">
            <strong>{name}</strong>
            {badge && <Badge tone={badge.tone}>{badge.name}</Badge>}
          </span>
          {text}{' '}
          <Link className="step" href={step.href}>
            {step.label}
          </Link>
        </li>
      ))}
    </ul>
  );
}

function Needs({ title, needs }: { title: string; needs: Need[] }): ReactNode {
  return (
    <div>
      <h3>{title}</h3>
      <NeedList label={title} needs={needs.slice(0, SHOWN)} />
      {needs.length > SHOWN && (
        <details>
          <summary>Show more</summary>
          <NeedList label={`${title}, continued`} needs={needs.slice(SHOWN)} />
        </details>
      )}
    </div>
  );
}

export function Today({ clients }: { clients: Schemas['ClientOverview'][] }): ReactNode {
  const { today } = usePeriod();
  const query = useQuery({ queryKey: ['open alerts'], queryFn: loadOpenAlerts });
  const total = query.data?.total ?? 0;
  const toAll = (
    <Link className="button" href="/alerts">
      {plural(total, 'open alert')}
    </Link>
  );
  return (
    <Panel title="What needs you today" actions={total > 0 && toAll}>
      <Loaded query={query} rows={2}>
        {({ news, renewals, failures }) => {
          const groups = Object.entries({
            'Most urgent alerts': urgentFirst(news),
            'Not collecting': brokenCollection(failures, clients),
            'Renewals that are near': comingRenewals(renewals, today),
            'Largest waste': largestWaste(clients),
          }).filter(([, needs]) => needs.length > 0);
          return groups.length === 0 ? (
            <p className="calm">
              <CircleCheck /> Nothing needs you today.
            </p>
          ) : (
            <div className="needs">
              {groups.map(([title, needs]) => (
                <Needs key={title} title={title} needs={needs} />
              ))}
            </div>
          );
        }}
      </Loaded>
    </Panel>
  );
}
