import { type ReactNode, useId } from 'react';
import { Badge } from '../../../components/figures.tsx';
import { money } from '../../../format.ts';
import type { Standing } from '../apps.ts';
import type { Findings } from '../findings.ts';

export interface SectionProps {
  findings: Findings;
}

export function Section({
  title,
  lead,
  children,
}: {
  title: string;
  lead?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {lead && <p className="lead">{lead}</p>}
      {children}
    </section>
  );
}

export function NotChecked({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="notice plain">
      <strong>Not checked.</strong> {children}
    </p>
  );
}

export function StandingBadge({ standing }: { standing: Standing }): ReactNode {
  if (standing === 'approved') return <Badge tone="good">Approved</Badge>;
  return standing === 'prohibited' ? <Badge tone="bad">Prohibited</Badge> : <Badge tone="warn">Not approved</Badge>;
}

export const muted = (text: string): ReactNode => <span className="muted">{text}</span>;

export const amount = (cents: number | null, currency: string | null): ReactNode =>
  cents === null ? muted('Unknown') : money(cents, currency);

export const byId = <Row extends { id: string }>({ id }: Row): string => id;
