import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { leave } from '../../components/actions/jobs.ts';
import { idsIn, oneIn, PeoplePicker } from '../../components/actions/picker.tsx';
import { Search } from '../../components/controls.tsx';
import { Person } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { plural } from '../../format.ts';
import { Back, Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { Standing } from '../people/standing.tsx';
import { DepartmentFields, departmentIn } from './fields.tsx';

const DEPARTMENT = '/v2/clients/{client_id}/departments/{department_id}';

function Members({ params }: { params: { path: { client_id: string; department_id: string } } }): ReactNode {
  const { canWrite } = useSession();
  const list = useList(['username']);
  const q = useUrl().get('q');
  const asked = { ...list.query, q, department_ids: [params.path.department_id] };
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/users',
    { params: { path: useClient().path, query: asked } },
    KEEP_PAGE,
  );
  const add = (value: (name: string) => string): Promise<unknown> =>
    client.POST(`${DEPARTMENT}/members`, { params, body: { user_ids: idsIn(oneIn(value('people'), 'someone')) } });
  return (
    <Panel
      title="Members"
      actions={
        <>
          <Search label="Search members" />
          {canWrite && (
            <Action label="Add members" title="Add members" submit="Add" look="primary" run={add}>
              <PeoplePicker label="People" name="people" />
            </Action>
          )}
        </>
      }
    >
      <ListTable
        label="Members"
        query={query}
        list={list}
        idOf={(user) => user.id}
        empty={<Empty title={q ? 'Nobody matches' : 'No members yet'} />}
        columns={[
          { title: 'Person', sort: 'username', cell: (user) => <Person user={user} /> },
          { title: 'Status', cell: (user) => <Standing user={user} /> },
          canWrite && {
            title: 'Actions',
            kind: 'controls',
            cell: (user) => (
              <Action
                inRow
                label="Remove"
                title={`Remove ${user.username}`}
                submit="Remove"
                look="danger"
                run={() => client.POST(`${DEPARTMENT}/members/remove`, { params, body: { user_ids: [user.id] } })}
              >
                <p>Their usage stays, and no longer counts for this department.</p>
              </Action>
            ),
          },
        ]}
      />
    </Panel>
  );
}

export function OneDepartment(): ReactNode {
  const { id, name } = useClient();
  const { canWrite } = useSession();
  const { departmentId } = useParams<{ departmentId: string }>();
  const params = { path: { client_id: id, department_id: departmentId } };
  const query = api.useQuery('get', DEPARTMENT, { params });
  const departments = `/clients/${id}/departments`;
  async function remove(): Promise<void> {
    await client.DELETE(DEPARTMENT, { params });
    leave(departmentId, departments);
  }
  return (
    <Loaded query={query}>
      {(department) => (
        <Page
          title={department.name}
          subtitle={department.description ?? name}
          above={<Back href={departments}>Departments</Back>}
          actions={
            <>
              <Link className="button" href={`/clients/${id}?department=${departmentId}`}>
                See its usage
              </Link>
              {canWrite && (
                <>
                  <Action
                    label="Rename"
                    title={`Rename ${department.name}`}
                    submit="Save"
                    run={(value) => client.PATCH(DEPARTMENT, { params, body: departmentIn(value) })}
                  >
                    <DepartmentFields department={department} />
                  </Action>
                  <Action
                    label="Delete"
                    title={`Delete ${department.name}?`}
                    submit="Delete this department"
                    look="danger"
                    run={remove}
                  >
                    <p>
                      The list of its {plural(department.member_count, 'member')} is lost. The people and their usage
                      stay.
                    </p>
                  </Action>
                </>
              )}
            </>
          }
        >
          <Members params={params} />
        </Page>
      )}
    </Loaded>
  );
}
