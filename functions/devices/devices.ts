import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { deleteRecord, getRecord, requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { idFilter, name, search } from '../../shared/http/fields.ts';
import { byName, byOptionalTime, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { noContent, ok } from '../../shared/http/responses.ts';
import { DeviceRef, DeviceStatus, deviceRefColumns, deviceStatus } from '../../shared/resources/device.ts';
import { timestamp, timestamps } from '../../shared/resources/stamps.ts';
import { UserRef, userRefColumns } from '../../shared/resources/user.ts';

const Device = z
  .object({
    ...DeviceRef.shape,
    unique_key: z.string(),
    serial_number: z.string().nullable(),
    agent_version: z.string().nullable(),
    enrolled_at: timestamp,
    ...timestamps,
  })
  .meta({ id: 'Device' });
type Device = z.infer<typeof Device>;

const selectDevices = sql`
  SELECT ${deviceRefColumns}, unique_key, serial_number, agent_version, enrolled_at, created_at, updated_at
  FROM devices d WHERE NOT is_deleted`;

const sorts = {
  name: byName('name'),
  last_seen_at: byOptionalTime('last_seen_at'),
  enrolled_at: byTime('enrolled_at'),
  created_at: byTime('created_at'),
};

export const listDevices = endpoint({
  name: 'listDevices',
  method: 'GET',
  path: '/v2/clients/{client_id}/devices',
  allow: allow.readers,
  summary: 'List devices',
  description: "The client's enrolled devices.",
  query: {
    q: search('the name, the serial number or the unique key'),
    user_ids: idFilter('Only devices that any of these users has used.'),
    status: DeviceStatus.optional(),
    os_name: name.optional().describe('Only devices with this operating system, in any case.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(Device)),
  handle(request) {
    const { client, query } = request;
    const select = sql`
      ${selectDevices} AND client_id = ${client.id} ${andContains(query.q, 'name', 'serial_number', 'unique_key')}
      ${andIf(query.user_ids, (ids) => sql`id IN (SELECT device_id FROM user_devices WHERE user_id = ANY (${ids}::uuid[]))`)}
      ${andIf(query.status, (status) => sql`${deviceStatus} = ${status}`)}
      ${andIf(query.os_name, (os) => sql`lower(os_name) = lower(${os})`)}`;
    return selectPage<Device>(request, sorts, select);
  },
});

export const getDevice = endpoint({
  name: 'getDevice',
  method: 'GET',
  path: '/v2/clients/{client_id}/devices/{device_id}',
  allow: allow.readers,
  summary: 'Get a device',
  description: 'One enrolled device.',
  response: ok(Device),
  handle: ({ db, params }) => getRecord<Device>(db, tables.devices, selectDevices, params.device_id),
});

export const deleteDevice = endpoint({
  name: 'deleteDevice',
  method: 'DELETE',
  path: '/v2/clients/{client_id}/devices/{device_id}',
  allow: allow.writers,
  summary: 'Delete a device',
  description: 'Its token stops working and its usage stays. It can enrol again under the same `unique_key`.',
  response: noContent,
  handle: ({ db, params }) => deleteRecord(db, tables.devices, params.device_id),
});

const DeviceUser = z
  .object({
    ...UserRef.shape,
    last_seen_at: timestamp.nullable().describe("The user's latest heartbeat on this device."),
  })
  .meta({ id: 'DeviceUser' });

const userSorts = { username: byName('username'), last_seen_at: byOptionalTime('last_seen_at') };

export const listDeviceUsers = endpoint({
  name: 'listDeviceUsers',
  method: 'GET',
  path: '/v2/clients/{client_id}/devices/{device_id}/users',
  allow: allow.readers,
  summary: "List a device's users",
  description: 'Everyone for whom the device has sent a heartbeat or usage.',
  query: pageFields(userSorts),
  response: ok(pageOf(DeviceUser)),
  async handle(request) {
    const { device_id } = request.params;
    await requireRecords(request.db, tables.devices, [device_id]);
    const select = sql`
      SELECT ${userRefColumns}, link.last_seen_at FROM user_devices link JOIN users u ON u.id = link.user_id
      WHERE link.device_id = ${device_id}`;
    return selectPage<z.infer<typeof DeviceUser>>(request, userSorts, select);
  },
});
