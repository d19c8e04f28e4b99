import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { api, KEEP_PAGE } from '../../api.ts';
import { Ago, MetricCell, Person } from '../../components/figures.tsx';
import { Empty } from '../../components/states.tsx';
import { type Column, ListTable } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import type { Scope } from './scope.ts';

const NOTHING = <Empty title="No usage matches">Try another period, or fewer filters.</Empty>;

function countColumn<Field extends string>(
  title: string,
  field: Field,
): Column<Record<Field, Schemas['Metric']>, Field> {
  return { title, sort: field, kind: 'compared', cell: (row) => <MetricCell metric={row[field]} /> };
}

const [APPS, PEOPLE] = [countColumn('Apps', 'app_count'), countColumn('People', 'user_count')];

/** Leads to the apps of one category or department. */
function GroupLink({ filter, group }: { filter: string; group: { id: string; name: string } }): ReactNode {
  return (
    <Link href={useUrl().href({ [filter]: group.id, by: undefined, sort: undefined, order: undefined })}>
      {group.name}
    </Link>
  );
}

export function ByCategory({ scope: { view, path, period, filters } }: { scope: Scope }): ReactNode {
  const list = useList(['app_count', 'user_count', 'name'], { today: period.today });
  const params = { path, query: { ...period.query, ...filters, ...list.query } };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/utilization/categories',
    { params },
    KEEP_PAGE,
  );
  return (
    <Panel title="Categories" subtitle="An app counts in each of its categories.">
      <ListTable
        label="Categories"
        query={query}
        list={list}
        empty={NOTHING}
        idOf={(row) => row.category.id}
        columns={[
          {
            title: 'Category',
            sort: 'name',
            cell: ({ category }) => (view === 'ai' ? category.name : <GroupLink filter="category" group={category} />),
          },
          APPS,
          PEOPLE,
        ]}
      />
    </Panel>
  );
}

export function ByUser({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const list = useList(['app_count', 'username'], { today: period.today });
  const params = { path, query: { ...period.query, ...filters, ...list.query } };
  const query = api.useQuery('get', '/v2/clients/{client_id}/analytics/apps/utilization/users', { params }, KEEP_PAGE);
  return (
    <Panel title="People">
      <ListTable
        label="People"
        query={query}
        list={list}
        empty={NOTHING}
        idOf={(row) => row.user.id}
        columns={[
          { title: 'Person', sort: 'username', cell: ({ user }) => <Person user={user} /> },
          { title: 'Last active', cell: ({ user }) => <Ago instant={user.last_activity.at} /> },
          APPS,
        ]}
      />
    </Panel>
  );
}

export function ByDepartment({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const list = useList(['user_count', 'app_count', 'name'], { today: period.today });
  const params = { path, query: { ...period.query, ...filters, ...list.query } };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/analytics/apps/utilization/departments',
    { params },
    KEEP_PAGE,
  );
  return (
    <Panel title="Departments" subtitle="By the departments that people are in now.">
      <ListTable
        label="Departments"
        query={query}
        list={list}
        empty={<Empty title="No department has matching usage">Departments come from a directory import.</Empty>}
        idOf={(row) => row.department.id}
        columns={[
          {
            title: 'Department',
            sort: 'name',
            cell: (row) => <GroupLink filter="department" group={row.department} />,
          },
          PEOPLE,
          APPS,
        ]}
      />
    </Panel>
  );
}
