import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { ok } from '../../shared/http/responses.ts';
import { deviceStatus } from '../../shared/resources/device.ts';

const DeviceSummary = z
  .object({
    total: z.int(),
    active: z.int(),
    inactive: z.int(),
    pending: z.int(),
    agent_versions: z
      .array(z.object({ version: z.string().nullable(), count: z.int() }))
      .describe('The most common first. Null stands for agents that gave no version.'),
  })
  .meta({ id: 'DeviceSummary' });

export const getDeviceSummary = endpoint({
  name: 'getDeviceSummary',
  method: 'GET',
  path: '/v2/clients/{client_id}/devices/summary',
  allow: allow.readers,
  summary: 'Count devices',
  description: 'Devices by status and by agent version.',
  response: ok(DeviceSummary),
  handle: ({ db, client }) =>
    db.one<z.infer<typeof DeviceSummary>>(sql`
      WITH device AS (
        SELECT ${deviceStatus} AS status, agent_version FROM devices d WHERE client_id = ${client.id} AND NOT is_deleted)
      SELECT count(*) AS total, count(*) FILTER (WHERE status = 'active') AS active,
        count(*) FILTER (WHERE status = 'inactive') AS inactive, count(*) FILTER (WHERE status = 'pending') AS pending,
        (SELECT coalesce(json_agg(tally ORDER BY count DESC, version), '[]')
         FROM (SELECT agent_version AS version, count(*) FROM device GROUP BY 1) tally) AS agent_versions
      FROM device`),
});
