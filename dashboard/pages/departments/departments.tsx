import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Search } from '../../components/controls.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { DepartmentFields, departmentIn } from './fields.tsx';

const DEPARTMENTS = '/v2/clients/{client_id}/departments';

export function Departments(): ReactNode {
  const { id, name, path } = useClient();
  const { canWrite } = useSession();
  const list = useList(['name', 'member_count']);
  const q = useUrl().get('q');
  const query = api.useQuery('get', DEPARTMENTS, { params: { path, query: { ...list.query, q } } }, KEEP_PAGE);
  return (
    <Page
      title="Departments"
      subtitle={name}
      actions={
        canWrite && (
          <Action
            label="Add a department"
            title="Add a department"
            submit="Add department"
            look="primary"
            run={(value) => client.POST(DEPARTMENTS, { params: { path }, body: departmentIn(value) })}
          >
            <DepartmentFields />
          </Action>
        )
      }
    >
      <Panel title="All departments" actions={<Search label="Search departments" />}>
        <ListTable
          label="Departments"
          query={query}
          list={list}
          idOf={(each) => each.id}
          empty={<Empty title={q ? 'No department matches' : 'No departments yet'} />}
          columns={[
            {
              title: 'Department',
              sort: 'name',
              cell: (each) => <Link href={`/clients/${id}/departments/${each.id}`}>{each.name}</Link>,
            },
            { title: 'Members', sort: 'member_count', kind: 'number', cell: (each) => count(each.member_count) },
            { title: 'Description', cell: (each) => <span className="wrapped">{each.description}</span> },
          ]}
        />
      </Panel>
    </Page>
  );
}
