import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.ts';
import { Badge } from './figures.tsx';

type Evidence = Schemas['App']['evidence'][number];

export const EVIDENCE: Record<Evidence, string> = {
  measured: 'Measured',
  sign_in: 'Sign-ins',
  vendor_report: 'Vendor’s report',
  network: 'Network traffic',
  grant: 'Granted access',
};

/** The ways in which an app is known. */
export function EvidenceBadges({ evidence }: { evidence: Evidence[] }): ReactNode {
  if (evidence.length === 0) return <span className="muted">None yet</span>;
  return (
    <span className="facts">
      {evidence.map((kind) => (
        <Badge key={kind}>{EVIDENCE[kind]}</Badge>
      ))}
    </span>
  );
}
