import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { api } from '../../api.ts';
import { Approval } from '../../components/figures.tsx';
import { Problem } from '../../components/states.tsx';
import { useUrl } from '../../state/url.ts';
import { usePolicy } from '../policies/policy.tsx';
import type { AppProps } from './app-props.ts';

interface Change {
  is_approved?: boolean;
  is_prohibited?: boolean;
  follows_policy?: true;
}

/** Staff's decision for this one client, which a policy does not overrule. */
export function DecisionButtons({ app, path }: AppProps): ReactNode {
  const policy = usePolicy(app.catalog_app.id).data;
  const update = api.useMutation('patch', '/v2/clients/{client_id}/apps/{app_id}');
  const button = (label: string, body: Change, isPrimary = false): ReactNode => (
    <button
      type="button"
      className={isPrimary ? 'primary' : undefined}
      aria-disabled={update.isPending}
      onClick={() => update.isPending || update.mutate({ params: { path }, body })}
    >
      {label}
    </button>
  );
  const isOpen = !app.is_approved && !app.is_prohibited;
  return (
    <>
      {button(app.is_approved ? 'Remove approval' : 'Approve', { is_approved: !app.is_approved }, isOpen)}
      {button(app.is_prohibited ? 'Lift prohibition' : 'Prohibit', { is_prohibited: !app.is_prohibited })}
      {policy && app.decision_source === 'staff' && button('Follow the policy', { follows_policy: true })}
      <Problem error={update.error} />
    </>
  );
}

/** The app's status, and who decided it. */
export function Decision({ app }: { app: Schemas['App'] }): ReactNode {
  const policy = usePolicy(app.catalog_app.id).data;
  const origin = app.decision_source === 'staff' ? 'Decided for this client' : app.decision_source && 'By policy';
  return (
    <p className="facts">
      <Approval app={app} />
      {origin && (
        <span className="muted">
          {origin}
          {policy && app.decision_source === 'staff' && `. The policy says ${policy.status}`}
          {policy?.note && app.decision_source === 'policy' && <span className="free-text">: {policy.note}</span>}
        </span>
      )}
      <Link href={useUrl().keepingPeriod(`/apps/${app.catalog_app.id}`)}>See it across clients</Link>
    </p>
  );
}
