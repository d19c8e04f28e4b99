import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Ago, Badge } from '../../components/figures.tsx';
import { Checkbox } from '../../components/form.tsx';
import { Loaded, Problem } from '../../components/states.tsx';
import { Pager } from '../../components/table.tsx';
import { count } from '../../format.ts';
import { useSession } from '../../session/session.ts';
import { useList } from '../../state/list.ts';
import { type Alert, type AlertType, kindOf, stepsOf } from './kinds.ts';

interface Props {
  filters: { types?: AlertType[]; client_ids?: string[]; is_acknowledged?: boolean; summary_id?: string };
  empty: ReactNode;
}

async function mark({ alerts, isDone }: { alerts: Alert[]; isDone: boolean }): Promise<void> {
  const path = isDone ? '/v2/alerts/acknowledgements' : '/v2/alerts/acknowledgements/remove';
  await client.POST(path, { body: { alert_ids: alerts.map(({ id }) => id) } });
}

function AlertText({ alert }: { alert: Alert }): ReactNode {
  const { name, tone } = kindOf(alert);
  return (
    <div className="alert-text">
      <span className="facts">
        <Badge tone={tone}>{name}</Badge>
        <Link href={`/clients/${alert.client.id}`}>
          <strong>{alert.client.name}</strong>
        </Link>
        <small>
          <Ago instant={alert.created_at} />
          {alert.is_acknowledged && ` · Acknowledged by ${alert.acknowledged_by?.display_name ?? 'Sightline'}`}
        </small>
      </span>
      <span>{alert.message}</span>
      <span className="facts">
        {stepsOf(alert).map(({ label, href }) => (
          <Link key={href} className="step" href={href}>
            {label}
          </Link>
        ))}
      </span>
    </div>
  );
}

export function AlertList({ filters, empty }: Props): ReactNode {
  // A summary is acknowledged as a whole.
  const canMark = useSession().canWrite && !filters.summary_id;
  const list = useList(['created_at']);
  const { page_size, cursor } = list.query;
  const query = api.useQuery('get', '/v2/alerts', { params: { query: { ...filters, page_size, cursor } } }, KEEP_PAGE);
  const [chosenIds, setChosenIds] = useState<string[]>([]);
  const marking = useMutation({ mutationFn: mark, onSuccess: () => setChosenIds([]) });
  const alerts = query.data?.data ?? [];
  const chosen = alerts.filter(({ id }) => chosenIds.includes(id));
  const toggle = (id: string): void =>
    setChosenIds(chosenIds.includes(id) ? chosenIds.filter((other) => other !== id) : [...chosenIds, id]);
  const markButton = (marked: Alert[], isDone: boolean, suffix = ''): ReactNode => (
    <button type="button" aria-disabled={marking.isPending} onClick={() => marking.mutate({ alerts: marked, isDone })}>
      {`${isDone ? 'Acknowledge' : 'Reopen'}${suffix}`}
    </button>
  );

  return (
    <Loaded query={query}>
      {(page) => (
        <div aria-busy={query.isPlaceholderData}>
          <Problem error={marking.error} />
          {page.total_count === 0 && empty}
          {canMark && alerts.length > 0 && (
            <div className="padded">
              <Checkbox
                label="Select all on this page"
                checked={chosen.length === alerts.length}
                onChange={({ target }) => setChosenIds(target.checked ? alerts.map(({ id }) => id) : [])}
              />
            </div>
          )}
          <ul className="alerts" aria-label="Alerts">
            {alerts.map((alert) => (
              <li key={alert.id}>
                {canMark && (
                  <input
                    type="checkbox"
                    aria-label={`Select: ${alert.message}`}
                    checked={chosenIds.includes(alert.id)}
                    onChange={() => toggle(alert.id)}
                  />
                )}
                <AlertText alert={alert} />
                {canMark && markButton([alert], !alert.is_acknowledged)}
              </li>
            ))}
          </ul>
          <Pager page={page} list={list} isBusy={query.isPlaceholderData} />
          {chosen.length > 0 && (
            <div className="bulk">
              {count(chosen.length)} selected
              {chosen.some((alert) => !alert.is_acknowledged) && markButton(chosen, true, ' selected')}
              {chosen.some((alert) => alert.is_acknowledged) && markButton(chosen, false, ' selected')}
            </div>
          )}
        </div>
      )}
    </Loaded>
  );
}
