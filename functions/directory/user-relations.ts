import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { byDay, byName, byOptionalTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { AppRef, appRefColumns, appsWithCatalog } from '../../shared/resources/app.ts';
import { DeviceRef, deviceRefColumns } from '../../shared/resources/device.ts';

const deviceSorts = { name: byName('name'), last_seen_at: byOptionalTime('last_seen_at') };

export const listUserDevices = endpoint({
  name: 'listUserDevices',
  method: 'GET',
  path: '/v2/clients/{client_id}/users/{user_id}/devices',
  allow: allow.readers,
  summary: "List a user's devices",
  description: 'The devices that have sent a heartbeat or usage for this person.',
  query: pageFields(deviceSorts),
  response: ok(pageOf(DeviceRef)),
  async handle(request) {
    const { user_id } = request.params;
    await requireRecords(request.db, tables.users, [user_id]);
    const select = sql`
      SELECT ${deviceRefColumns} FROM user_devices link JOIN devices d ON d.id = link.device_id
      WHERE link.user_id = ${user_id} AND NOT d.is_deleted`;
    return selectPage<DeviceRef>(request, deviceSorts, select);
  },
});

const UserApp = z.object({ ...AppRef.shape, last_used_date: z.iso.date() }).meta({ id: 'UserApp' });

const appSorts = { canonical_name: byName('canonical_name'), last_used_date: byDay('last_used_date') };

export const listUserApps = endpoint({
  name: 'listUserApps',
  method: 'GET',
  path: '/v2/clients/{client_id}/users/{user_id}/apps',
  allow: allow.readers,
  summary: "List a user's apps",
  description: 'Every app that this person has ever used.',
  query: pageFields(appSorts),
  response: ok(pageOf(UserApp)),
  async handle(request) {
    const { user_id } = request.params;
    await requireRecords(request.db, tables.users, [user_id]);
    const select = sql`
      SELECT ${appRefColumns}, last_used_date FROM ${appsWithCatalog} JOIN (
        SELECT application_id, max(last_day(month, days)) AS last_used_date FROM usage_user_months
        WHERE user_id = ${user_id} GROUP BY 1) used ON used.application_id = a.id`;
    return selectPage<z.infer<typeof UserApp>>(request, appSorts, select);
  },
});

const UserSeat = z
  .object({
    ...AppRef.shape,
    license_monthly_cost_cents: z.int().nullable().describe('The price of one seat.'),
    kept_reason: z.string().nullable(),
  })
  .meta({ id: 'UserSeat' });

const seatSorts = { canonical_name: byName('canonical_name') };

export const listUserSeats = endpoint({
  name: 'listUserSeats',
  method: 'GET',
  path: '/v2/clients/{client_id}/users/{user_id}/seats',
  allow: allow.readers,
  summary: "List a user's seats",
  description: 'Every app of which this person holds a seat, used or not.',
  query: pageFields(seatSorts),
  response: ok(pageOf(UserSeat)),
  async handle(request) {
    const { user_id } = request.params;
    await requireRecords(request.db, tables.users, [user_id]);
    const select = sql`
      SELECT ${appRefColumns}, a.license_monthly_cost_cents, seat.kept_reason
      FROM ${appsWithCatalog} JOIN app_seats seat ON seat.app_id = a.id
      WHERE seat.client_id = ${request.client.id} AND seat.user_id = ${user_id}`;
    return selectPage<z.infer<typeof UserSeat>>(request, seatSorts, select);
  },
});
