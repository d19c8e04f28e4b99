import type { ReactNode } from 'react';

/** A record's fields, by their labels. */
export function Details({ of }: { of: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="details padded">
      {Object.entries(of).map(([label, value]) => (
        <div key={label}>
          <dt className="muted">{label}</dt>
          <dd>{value || 'None'}</dd>
        </div>
      ))}
    </dl>
  );
}
