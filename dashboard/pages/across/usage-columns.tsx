import type { Column } from '../../components/table.tsx';
import { UsedTime } from '../../components/time.tsx';
import { count } from '../../format.ts';

type Figure = 'unique_users' | 'active_time_ms' | 'session_count';

/** A row with no people was shown only by traffic without a person, which must not read as "nobody uses it". */
export const usageColumns: Column<Record<Figure, number>, Figure>[] = [
  {
    title: 'People',
    sort: 'unique_users',
    kind: 'number',
    cell: (row) => (row.unique_users > 0 ? count(row.unique_users) : <span className="muted">Unknown</span>),
  },
  { title: 'Active time', sort: 'active_time_ms', kind: 'number', cell: (row) => <UsedTime ms={row.active_time_ms} /> },
  {
    title: 'Sessions',
    sort: 'session_count',
    kind: 'number',
    cell: (row) => (row.unique_users > 0 ? count(row.session_count) : '–'),
  },
];
