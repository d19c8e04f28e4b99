import { ArrowDown, ArrowUp } from 'lucide-react';
import { type CSSProperties, type ReactNode, use } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../client/index.ts';
import { ago, count, moment } from '../format.ts';
import { ClientContext, useClient } from '../state/client.ts';
import { useUrl } from '../state/url.ts';

type Metric = Schemas['Metric'];
type Format = (value: number) => string;
export type Tone = 'good' | 'warn' | 'bad' | 'plain';

/** In no colour, since more use is good news for one app and bad for another. */
export function Change({ metric: { value, change_pct, compare_value } }: { metric: Metric }): ReactNode {
  if (compare_value === null) return null;
  if (!change_pct) return <span className="change">{change_pct === null && value > 0 ? 'new' : '–'}</span>;
  return (
    <span className="change">
      {change_pct > 0 ? <ArrowUp role="img" aria-label="up" /> : <ArrowDown role="img" aria-label="down" />}
      {count(Math.abs(change_pct))}%
    </span>
  );
}

export function MetricCell({ metric, format = count }: { metric: Metric; format?: Format }): ReactNode {
  return (
    <span className="metric" title={metric.compare_value === null ? undefined : `Was ${format(metric.compare_value)}`}>
      {format(metric.value)} <Change metric={metric} />
    </span>
  );
}

export function Cards({ children }: { children: ReactNode }): ReactNode {
  return <dl className="cards">{children}</dl>;
}

export function Card({
  label,
  value,
  note,
  tone,
}: {
  label: string;
  value: ReactNode;
  note?: ReactNode;
  tone?: Tone;
}): ReactNode {
  return (
    <div className="card">
      <dt>{label}</dt>
      <dd className={`value ${tone ?? ''}`}>{value}</dd>
      {note && <dd className="note">{note}</dd>}
    </div>
  );
}

export function MetricCard({
  label,
  metric,
  format = count,
}: {
  label: string;
  metric: Metric;
  format?: Format;
}): ReactNode {
  const { value, compare_value: before } = metric;
  const note =
    before !== null && before !== value ? (
      <>
        {metric.change_pct === null ? 'Up' : <Change metric={metric} />} from {format(before)}
      </>
    ) : (
      'No change'
    );
  return <Card label={label} value={format(value)} note={before !== null && note} />;
}

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

export function Approval({ isApproved }: { isApproved: boolean }): ReactNode {
  return <Badge tone={isApproved ? 'good' : 'warn'}>{isApproved ? 'Approved' : 'Unapproved'}</Badge>;
}

export function Ago({ instant }: { instant: string | null }): ReactNode {
  if (!instant) return <span className="muted">Never</span>;
  return (
    <time dateTime={instant} title={moment(instant)}>
      {ago(instant)}
    </time>
  );
}

/** The product's own picture, or else initials. A logo on another site is never loaded, since that site would see who looks. */
export function Logo({ app }: { app: { canonical_name: string; logo: string | null } }): ReactNode {
  if (app.logo?.startsWith('/v2/logos/')) return <img className="tile logo" src={app.logo} alt="" loading="lazy" />;
  const initials = app.canonical_name.split(/\s+/, 2).map((word) => [...word][0]);
  const hue = [...app.canonical_name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  return (
    <span className="tile" style={{ '--hue': hue } as CSSProperties} data-letter={initials.join('')} aria-hidden />
  );
}

export function AppLink({ app }: { app: Schemas['AppRef'] }): ReactNode {
  const { id } = useClient();
  return (
    <Link className="app-link" href={useUrl().keepingPeriod(`/clients/${id}/apps/${app.id}`)}>
      <Logo app={app} />
      {app.canonical_name}
    </Link>
  );
}

interface PersonProps {
  user: { id?: string; username: string; user_key: string };
  /** In a dialog, where following a link would lose what was chosen. */
  unlinked?: boolean;
}

export function Person({ user, unlinked }: PersonProps): ReactNode {
  const client = use(ClientContext);
  const href = !unlinked && client && user.id && `/clients/${client.id}/people/${user.id}`;
  return (
    <span className="two-lines">
      <span>{href ? <Link href={href}>{user.username}</Link> : user.username}</span>
      {user.username !== user.user_key && <small>{user.user_key}</small>}
    </span>
  );
}
