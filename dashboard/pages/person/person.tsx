import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import { api } from '../../api.ts';
import { Activity, useActivityQuery } from '../../components/activity.tsx';
import { Details } from '../../components/details.tsx';
import { Ago } from '../../components/figures.tsx';
import { Loaded } from '../../components/states.tsx';
import { day } from '../../format.ts';
import { Back, Page, Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { GrantList } from '../grants.tsx';
import { Standing } from '../people/standing.tsx';
import { PersonActions } from './actions.tsx';
import { PersonApps, PersonDevices, type PersonPath, PersonSeats } from './lists.tsx';

function PersonActivity({ path }: { path: PersonPath }): ReactNode {
  const params = { path, query: useActivityQuery() };
  return (
    <Activity query={api.useQuery('get', '/v2/clients/{client_id}/analytics/users/{user_id}/activity', { params })} />
  );
}

export function OnePerson(): ReactNode {
  const { id, name } = useClient();
  const path = { client_id: id, user_id: useParams<{ userId: string }>().userId };
  const query = api.useQuery('get', '/v2/clients/{client_id}/users/{user_id}', { params: { path } });
  return (
    <Loaded query={query}>
      {(user) => (
        <Page
          title={user.username}
          subtitle={name}
          above={<Back href={`/clients/${id}/people`}>People</Back>}
          actions={<PersonActions user={user} />}
        >
          <Panel title="Details">
            <Details
              of={{
                Status: <Standing user={user} />,
                Key: user.user_key,
                Aliases: user.aliases.join(', '),
                Departments: user.departments.map((each) => each.name).join(', '),
                'Last active': <Ago instant={user.last_activity.at} />,
                Added: day(user.created_at),
              }}
            />
          </Panel>
          <div className="halves">
            <PersonApps path={path} />
            <div className="stack">
              <PersonSeats path={path} />
              <PersonDevices path={path} />
            </div>
          </div>
          <GrantList userId={user.id} />
          <PersonActivity path={path} />
        </Page>
      )}
    </Loaded>
  );
}
