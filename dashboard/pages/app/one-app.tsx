import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { api } from '../../api.ts';
import { EvidenceBadges } from '../../components/evidence.tsx';
import { Approval, Badge } from '../../components/figures.tsx';
import { describePeriod, PeriodPicker } from '../../components/period-picker.tsx';
import { Loaded, Problem } from '../../components/states.tsx';
import { day } from '../../format.ts';
import { Page } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import type { AppProps } from './app-props.ts';
import { AppCards, AppUsers, DailyUse } from './app-usage.tsx';
import { Grants } from './grants.tsx';
import { History } from './history.tsx';
import { Licence } from './licence.tsx';
import { Owner } from './owner.tsx';
import { Holders } from './seats/holders.tsx';
import { IdleUsers } from './seats/idle-users.tsx';
import { SuiteMembers } from './suite.tsx';

function AppPage(props: AppProps): ReactNode {
  const { app, path, period } = props;
  const { canonical_name, vendor, categories, description, member_ids } = app.catalog_app;
  const isSuite = member_ids.length > 0;
  // A suite's time is its members', so its own figures would be zeros beside seats that are in use.
  const own = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/{app_id}/utilization',
    { params: { path, query: period.query } },
    { enabled: isSuite },
  );
  const showsUsage = !isSuite || Boolean(own.data?.unique_users.value);
  const { canWrite } = useSession();
  const update = api.useMutation('patch', '/v2/clients/{client_id}/apps/{app_id}');
  const decide = (): void => update.mutate({ params: { path }, body: { is_approved: !app.is_approved } });

  return (
    <Page
      title={canonical_name}
      subtitle={describePeriod(period)}
      above={
        <Link className="back" href={useUrl().keepingPeriod(`/clients/${path.client_id}`)}>
          <ChevronLeft /> {useClient().name}
        </Link>
      }
      actions={
        <>
          <PeriodPicker period={period} />
          {canWrite && (
            <button
              type="button"
              className={app.is_approved ? undefined : 'primary'}
              aria-disabled={update.isPending}
              onClick={decide}
            >
              {app.is_approved ? 'Remove approval' : 'Approve'}
            </button>
          )}
        </>
      }
    >
      <Problem error={update.error} />
      <p className="facts">
        <Approval isApproved={app.is_approved} />
        {isSuite && <Badge>Suite</Badge>}
        {categories.map(({ id, name }) => (
          <Badge key={id}>{name}</Badge>
        ))}
        <span className="muted">
          {[vendor?.name, app.owner_summary && `Owned by ${app.owner_summary.name}`, description]
            .filter(Boolean)
            .join(' · ')}
        </span>
      </p>
      {app.evidence.length > 0 && (
        <p className="facts">
          <span className="muted">Evidence</span>
          <EvidenceBadges evidence={app.evidence} />
          {app.last_seen_date && <span className="muted">Last seen {day(app.last_seen_date)}</span>}
        </p>
      )}
      {showsUsage && <AppCards {...props} />}
      <div className="columns">
        <div className="stack">
          {showsUsage && <DailyUse {...props} />}
          <Holders {...props} />
          {showsUsage && <AppUsers {...props} />}
          <IdleUsers {...props} />
          {app.evidence.includes('grant') && <Grants {...props} />}
        </div>
        <div className="stack">
          <Licence {...props} />
          {isSuite && <SuiteMembers {...props} />}
          <Owner {...props} />
          <History {...props} />
        </div>
      </div>
    </Page>
  );
}

export function OneApp(): ReactNode {
  const { appId: id } = useParams<{ appId: string }>();
  const client = useClient();
  const period = usePeriod(client.timezone);
  const path = { ...client.path, app_id: id };
  const query = api.useQuery('get', '/v2/clients/{client_id}/apps/{app_id}', {
    params: { path, query: { include: ['owner'] } },
  });
  return <Loaded query={query}>{(app) => <AppPage app={app} path={path} period={period} />}</Loaded>;
}
