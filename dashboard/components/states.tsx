import { Inbox, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { SightlineError } from '../../client/index.ts';
import { messageOf } from '../api.ts';

export interface Query<Data> {
  data: Data | undefined;
  error: unknown;
  isPlaceholderData: boolean;
  refetch(): unknown;
}

export function Skeleton({ rows = 5 }: { rows?: number }): ReactNode {
  return <div className="skeleton" role="status" aria-label="Loading" style={{ height: rows * 36 }} />;
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="state">
      <Inbox />
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
    </div>
  );
}

export function Failure({
  query: { error, refetch },
}: {
  query: Pick<Query<unknown>, 'error' | 'refetch'>;
}): ReactNode {
  const reference = error instanceof SightlineError && error.status >= 500 && error.requestId;
  return (
    <div className="state failed" role="alert">
      <TriangleAlert />
      <strong>This could not be loaded</strong>
      <p className="muted">{messageOf(error)}</p>
      {reference && <small>Request {reference}</small>}
      <button type="button" onClick={() => refetch()}>
        Try again
      </button>
    </div>
  );
}

/** Why an action failed. */
export function Problem({ error }: { error: unknown }): ReactNode {
  if (!error) return null;
  return (
    <p className="notice bad" role="alert">
      {messageOf(error)}
    </p>
  );
}

export function Loaded<Data>({
  query,
  rows,
  children,
}: {
  query: Query<Data>;
  rows?: number;
  children(data: Data): ReactNode;
}): ReactNode {
  // What is on screen stays when only a refresh has failed, so that nobody loses a form that they are filling in.
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure query={query} /> : <Skeleton rows={rows} />;
}
