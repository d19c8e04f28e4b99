import { Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Filter, Search } from '../../components/controls.tsx';
import { Ago, Card, Cards, Person } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count, day } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient, useDepartments } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { ImportDialog } from './import-dialog.tsx';

export function People(): ReactNode {
  const { name, path } = useClient();
  const url = useUrl();
  const departments = useDepartments();
  const [isImporting, setImporting] = useState(false);
  const list = useList(['username', 'last_activity', 'created_at']);
  const [q, department] = [url.get('q'), url.get('department')];
  const asked = { ...list.query, q, department_ids: department ? [department] : undefined };
  const query = api.useQuery('get', '/v2/clients/{client_id}/users', { params: { path, query: asked } }, KEEP_PAGE);
  const summary = api.useQuery('get', '/v2/clients/{client_id}/users/summary', { params: { path } });

  return (
    <Page
      title="People"
      subtitle={name}
      actions={
        useSession().canWrite && (
          <button type="button" className="primary" onClick={() => setImporting(true)}>
            <Upload /> Import a CSV
          </button>
        )
      }
    >
      <Loaded query={summary} rows={2.5}>
        {({ total, active, stale }) => (
          <Cards>
            <Card label="People" value={count(total)} />
            <Card label="Active" value={count(active)} note="In the last two days" />
            <Card label="Not seen lately" value={count(stale)} note="Or never" />
            <Card label="Departments" value={count(departments.length)} />
          </Cards>
        )}
      </Loaded>
      <Panel
        title="Directory"
        actions={
          <>
            <Search label="Search people" />
            <Filter label="Department" name="department" all="All departments" options={departments} />
          </>
        }
      >
        <ListTable
          label="People"
          query={query}
          list={list}
          idOf={(user) => user.id}
          empty={
            q || department ? (
              <Empty title="Nobody matches" />
            ) : (
              <Empty title="No people yet">They come from a directory import, or with their first usage.</Empty>
            )
          }
          columns={[
            { title: 'Person', sort: 'username', cell: (user) => <Person user={user} /> },
            {
              title: 'Departments',
              cell: (user) =>
                user.departments.map((each) => each.name).join(', ') || <span className="muted">None</span>,
            },
            { title: 'Last active', sort: 'last_activity', cell: (user) => <Ago instant={user.last_activity.at} /> },
            { title: 'Added', sort: 'created_at', cell: (user) => day(user.created_at) },
          ]}
        />
      </Panel>
      {isImporting && <ImportDialog onClose={() => setImporting(false)} />}
    </Page>
  );
}
