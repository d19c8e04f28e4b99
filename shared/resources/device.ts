import sql from 'sql-template-tag';
import * as z from 'zod';
import { timestamp } from './stamps.ts';

export const DeviceStatus = z
  .enum(['pending', 'active', 'inactive'])
  .describe('`pending` before the first heartbeat, `active` with one in the last 48 hours, else `inactive`.');

export const DeviceRef = z
  .object({
    id: z.guid(),
    name: z.string(),
    status: DeviceStatus,
    os_name: z.string().nullable(),
    os_version: z.string().nullable(),
    last_seen_at: timestamp.nullable(),
  })
  .meta({ id: 'DeviceRef' });
export type DeviceRef = z.infer<typeof DeviceRef>;

/** Of devices as `d`. */
export const deviceStatus = sql`
  CASE WHEN d.last_seen_at IS NULL THEN 'pending'
       WHEN d.last_seen_at >= now() - interval '48 hours' THEN 'active' ELSE 'inactive' END`;

export const deviceRefColumns = sql`d.id, d.name, ${deviceStatus} AS status, d.os_name, d.os_version, d.last_seen_at`;
