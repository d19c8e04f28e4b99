import type { ReactNode } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Ago, AppLink, Approval } from '../../components/figures.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { day, money } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { DeviceLink, DeviceStatus } from '../devices/parts.tsx';

export type PersonPath = { client_id: string; user_id: string };

export function PersonApps({ path }: { path: PersonPath }): ReactNode {
  const list = useList(['last_used_date', 'canonical_name'], { prefix: 'apps_', pageSize: 10 });
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/users/{user_id}/apps',
    { params: { path, query: list.query } },
    KEEP_PAGE,
  );
  return (
    <Panel title="Apps used">
      <ListTable
        label="Apps"
        query={query}
        list={list}
        idOf={(app) => app.id}
        empty={<Empty title="No use has been seen" />}
        columns={[
          { title: 'App', sort: 'canonical_name', cell: (app) => <AppLink app={app} /> },
          { title: 'Status', cell: (app) => <Approval app={app} /> },
          { title: 'Last used', sort: 'last_used_date', cell: (app) => day(app.last_used_date) },
        ]}
      />
    </Panel>
  );
}

export function PersonSeats({ path }: { path: PersonPath }): ReactNode {
  const { currency } = useClient();
  const list = useList(['canonical_name'], { prefix: 'seats_', pageSize: 10 });
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/users/{user_id}/seats',
    { params: { path, query: list.query } },
    KEEP_PAGE,
  );
  return (
    <Panel title="Seats held">
      <ListTable
        label="Seats"
        query={query}
        list={list}
        idOf={(seat) => seat.id}
        empty={<Empty title="No seats" />}
        columns={[
          { title: 'App', sort: 'canonical_name', cell: (seat) => <AppLink app={seat} /> },
          {
            title: 'Price a month',
            kind: 'number',
            cell: ({ license_monthly_cost_cents: cents }) => (cents === null ? 'Unknown' : money(cents, currency)),
          },
          { title: 'Kept because', cell: (seat) => seat.kept_reason ?? '–' },
        ]}
      />
    </Panel>
  );
}

export function PersonDevices({ path }: { path: PersonPath }): ReactNode {
  const list = useList(['name', 'last_seen_at'], { prefix: 'devices_', pageSize: 10 });
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/users/{user_id}/devices',
    { params: { path, query: list.query } },
    KEEP_PAGE,
  );
  return (
    <Panel title="Devices used">
      <ListTable
        label="Devices"
        query={query}
        list={list}
        idOf={(device) => device.id}
        empty={<Empty title="No device has reported this person" />}
        columns={[
          { title: 'Device', sort: 'name', cell: (device) => <DeviceLink device={device} /> },
          { title: 'Status', cell: (device) => <DeviceStatus device={device} /> },
          { title: 'Last seen', sort: 'last_seen_at', cell: (device) => <Ago instant={device.last_seen_at} /> },
        ]}
      />
    </Panel>
  );
}
