import { Circle, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../../api.ts';
import { Badge } from '../../components/figures.tsx';
import { Skeleton } from '../../components/states.tsx';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import { Usage } from '../usage/usage.tsx';
import { AddApp } from './add-app.tsx';

const WAITING_POLL_MS = 10_000;
const ONE = { page_size: 1 };

interface StepProps {
  title: string;
  why: string;
  /** The list that has a row once the step is done. */
  proof?: { data?: { total_count: number } };
  children: ReactNode;
}

function Step({ title, why, proof, children }: StepProps): ReactNode {
  const isDone = Boolean(proof?.data?.total_count);
  return (
    <li>
      {isDone ? <CircleCheck /> : <Circle />}
      <div>
        <strong>{title}</strong> {isDone && <Badge tone="good">Done</Badge>}
        <p className="muted">{why}</p>
      </div>
      {children}
    </li>
  );
}

function Checklist(): ReactNode {
  const { id, name, path, timezone } = useClient();
  const { canWrite, isAdmin } = useSession();
  const { range } = usePeriod(timezone);
  const first = { params: { path, query: ONE } };
  const connections = api.useQuery('get', '/v2/clients/{client_id}/connections', first);
  const people = api.useQuery('get', '/v2/clients/{client_id}/users', first);
  const devices = api.useQuery('get', '/v2/clients/{client_id}/devices', first);
  const licences = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/licenses', {
    params: { path, query: { ...ONE, ...range } },
  });
  const link = (page: string, text: string, isAllowed = canWrite): ReactNode =>
    isAllowed && (
      <Link className="button" href={`/clients/${id}${page}`}>
        {text}
      </Link>
    );
  return (
    <Page
      title={name}
      subtitle="No usage has arrived yet"
      actions={link('?view=licences', 'See licences', Boolean(licences.data?.total_count))}
    >
      <div className="narrow">
        <Panel
          title="Get the first data"
          subtitle="Any one of the first three brings usage, which then takes this list's place."
        >
          <ol className="checklist">
            <Step
              title="Connect Microsoft 365, Google or Okta"
              why="People, seats, sign-ins and grants, with nothing to install. It takes an admin."
              proof={connections}
            >
              {link('/sources', 'Connect', isAdmin)}
            </Step>
            <Step title="Import a log" why="A DNS, firewall or sign-in log shows past use at once.">
              {link('/sources', 'Import a log')}
            </Step>
            <Step title="Deploy the agent" why="It measures how long each site and program is used." proof={devices}>
              {link('/deploy', 'Deploy')}
            </Step>
            <Step title="Import people" why="A CSV or Excel file gives names, departments and leavers." proof={people}>
              {link('/people', 'Import people')}
            </Step>
            <Step title="Enter seats and prices" why="They turn unused seats into money to save." proof={licences}>
              <AddApp />
            </Step>
          </ol>
        </Panel>
      </div>
    </Page>
  );
}

/** A client's usage, or the way to it while nothing has sent any. Licences need no usage, so a chosen view is always shown. */
export function ClientHome(): ReactNode {
  const hasView = Boolean(useUrl().get('view'));
  const sources = api.useQuery(
    'get',
    '/v2/clients/{client_id}/usage-sources',
    { params: { path: useClient().path, query: ONE } },
    { refetchInterval: ({ state }) => (state.data?.total_count === 0 ? WAITING_POLL_MS : false) },
  );
  if (!hasView && sources.isPending) return <Skeleton />;
  return !hasView && sources.data?.total_count === 0 ? <Checklist /> : <Usage />;
}
