import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { leave } from '../../components/actions/jobs.ts';
import { Activity, useActivityQuery } from '../../components/activity.tsx';
import { Details } from '../../components/details.tsx';
import { Ago, Person } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { day } from '../../format.ts';
import { Back, Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { DeviceStatus } from './parts.tsx';

const DEVICE = '/v2/clients/{client_id}/devices/{device_id}';

function DeviceUse({ path }: { path: { client_id: string; device_id: string } }): ReactNode {
  const list = useList(['username', 'last_seen_at'], { pageSize: 10 });
  const users = api.useQuery('get', `${DEVICE}/users`, { params: { path, query: list.query } }, KEEP_PAGE);
  const activity = api.useQuery('get', '/v2/clients/{client_id}/analytics/devices/{device_id}/activity', {
    params: { path, query: useActivityQuery() },
  });
  return (
    <div className="halves">
      <Panel title="Who uses it">
        <ListTable
          label="People"
          query={users}
          list={list}
          idOf={(user) => user.id}
          empty={<Empty title="It has reported nobody yet" />}
          columns={[
            { title: 'Person', sort: 'username', cell: (user) => <Person user={user} /> },
            { title: 'Last seen here', sort: 'last_seen_at', cell: (user) => <Ago instant={user.last_seen_at} /> },
          ]}
        />
      </Panel>
      <Activity query={activity} />
    </div>
  );
}

export function OneDevice(): ReactNode {
  const { id, name } = useClient();
  const { canWrite } = useSession();
  const path = { client_id: id, device_id: useParams<{ deviceId: string }>().deviceId };
  const query = api.useQuery('get', DEVICE, { params: { path } });
  const devices = `/clients/${id}/devices`;
  async function remove(): Promise<void> {
    await client.DELETE(DEVICE, { params: { path } });
    leave(path.device_id, devices);
  }
  return (
    <Loaded query={query}>
      {(device) => (
        <Page
          title={device.name}
          subtitle={name}
          above={<Back href={devices}>Devices</Back>}
          actions={
            canWrite && (
              <Action
                label="Delete"
                title={`Delete ${device.name}?`}
                submit="Delete this device"
                look="danger"
                run={remove}
              >
                <p>
                  Its token stops working, so it reports nothing until it enrols again. Its usage stays until an admin
                  removes it under Data sources.
                </p>
              </Action>
            )
          }
        >
          <Panel title="Details">
            <Details
              of={{
                Status: <DeviceStatus device={device} />,
                System: [device.os_name, device.os_version].filter(Boolean).join(' '),
                Agent: device.agent_version,
                'Serial number': device.serial_number,
                Key: device.unique_key,
                'Last seen': <Ago instant={device.last_seen_at} />,
                Enrolled: day(device.enrolled_at),
              }}
            />
          </Panel>
          <DeviceUse path={path} />
        </Page>
      )}
    </Loaded>
  );
}
