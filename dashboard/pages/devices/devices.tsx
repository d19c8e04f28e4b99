import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api, KEEP_PAGE } from '../../api.ts';
import { Filter, Search } from '../../components/controls.tsx';
import { Ago, Card, Cards } from '../../components/figures.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { capitalised, count, day } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { DeviceLink, DeviceStatus, TONES } from './parts.tsx';

const STATUSES = Object.keys(TONES).map((id) => ({ id, name: capitalised(id) }));

export function Devices(): ReactNode {
  const { id, name, path } = useClient();
  const url = useUrl();
  const list = useList(['name', 'last_seen_at', 'enrolled_at']);
  const [q, status] = [url.get('q'), url.oneOf('status', ['', 'active', 'inactive', 'pending']) || undefined];
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/devices',
    { params: { path, query: { ...list.query, q, status } } },
    KEEP_PAGE,
  );
  const summary = api.useQuery('get', '/v2/clients/{client_id}/devices/summary', { params: { path } });

  return (
    <Page title="Devices" subtitle={name}>
      <Loaded query={summary} rows={2.5}>
        {({ total, active, inactive, pending }) => (
          <Cards>
            <Card label="Devices" value={count(total)} />
            <Card label="Active" value={count(active)} note="Heard from in 48 hours" />
            <Card label="Inactive" value={count(inactive)} note="Silent for longer" />
            <Card label="Pending" value={count(pending)} note="Enrolled, not yet heard from" />
          </Cards>
        )}
      </Loaded>
      <Panel
        title="Enrolled computers"
        actions={
          <>
            <Search label="Search devices" />
            <Filter label="Status" name="status" all="Any status" options={STATUSES} />
          </>
        }
      >
        <ListTable
          label="Devices"
          query={query}
          list={list}
          idOf={(device) => device.id}
          empty={
            q || status ? (
              <Empty title="No device matches" />
            ) : (
              <Empty title="No devices yet">
                They appear once <Link href={`/clients/${id}/deploy`}>the agent</Link> is installed.
              </Empty>
            )
          }
          columns={[
            { title: 'Device', sort: 'name', cell: (device) => <DeviceLink device={device} /> },
            { title: 'Status', cell: (device) => <DeviceStatus device={device} /> },
            { title: 'System', cell: (device) => [device.os_name, device.os_version].filter(Boolean).join(' ') },
            { title: 'Agent', cell: (device) => device.agent_version },
            { title: 'Serial number', cell: (device) => device.serial_number },
            { title: 'Last seen', sort: 'last_seen_at', cell: (device) => <Ago instant={device.last_seen_at} /> },
            { title: 'Enrolled', sort: 'enrolled_at', cell: (device) => day(device.enrolled_at) },
          ]}
        />
      </Panel>
    </Page>
  );
}
