import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow, type Device } from '../../../shared/auth/caller.ts';
import { localDay } from '../../../shared/calendar.ts';
import { updateRecords } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { instant, name } from '../../../shared/http/fields.ts';
import { ok } from '../../../shared/http/responses.ts';
import { dayLimits } from '../../../shared/usage/day-limits.ts';
import { ACTIVITY_COUNTS } from '../../../shared/usage/heartbeats.ts';
import { userKey } from '../../../shared/usage/people.ts';
import { BatchResult, batchOf, batchResult, ERASED, readBatch } from '../batch.ts';
import { storeHeartbeats } from './store-heartbeats.ts';

function forEachCount<Value>(value: Value): Record<(typeof ACTIVITY_COUNTS)[number], Value> {
  return Object.fromEntries(ACTIVITY_COUNTS.map((count) => [count, value])) as ReturnType<typeof forEachCount<Value>>;
}

// OpenAPI cannot show a transform, and an overwrite leaves null in the type.
const ActivityCount = z
  .int()
  .min(0)
  .max(100_000_000)
  .default(0)
  .nullish()
  .overwrite((count) => count ?? 0) as z.ZodType<number>;

const HeartbeatInput = z
  .strictObject({
    user_key: userKey,
    username: name.nullish().describe('Used only when this heartbeat creates the user.'),
    generated_at: instant,
    ...forEachCount(ActivityCount),
  })
  .meta({ id: 'Heartbeat' });

async function ingestHeartbeats(db: Db, device: Device, items: unknown[]): Promise<BatchResult> {
  const outOfBounds = dayLimits(device.client, true);
  const { valid, rejected } = readBatch(items, HeartbeatInput, (beat, index) => {
    const problem = outOfBounds(localDay(device.client.timezone, Date.parse(beat.generated_at)));
    return problem ? `generated_at ${problem}` : { ...beat, index };
  });
  if (valid.length === 0) return batchResult(items.length, rejected);

  const erasedKeys = await storeHeartbeats(db, device, valid);
  const erased = valid.filter((beat) => erasedKeys.has(beat.user_key));
  return batchResult(items.length, [...rejected, ...erased.map(({ index }) => ({ index, message: ERASED }))]);
}

export const reportHeartbeats = endpoint({
  name: 'reportHeartbeats',
  method: 'POST',
  path: '/v2/agent/heartbeats',
  allow: allow.devices,
  summary: 'Report heartbeats',
  description:
    "They set the device's status and the user's `last_activity`. The same device, user and instant counts once, " +
    'with the greatest of each count, so a retry changes nothing.',
  body: z.strictObject({
    heartbeats: batchOf(HeartbeatInput),
    agent_version: name.nullish().describe('Lets an upgraded agent say so without enrolling again.'),
  }),
  response: ok(BatchResult),
  async handle({ db, caller, body: { heartbeats, agent_version } }) {
    const result = await ingestHeartbeats(db, caller, heartbeats);
    if (agent_version) {
      const outdated = sql`id = ${caller.id} AND agent_version IS DISTINCT FROM ${agent_version}`;
      await updateRecords(db, tables.devices, outdated, { agent_version });
    }
    return result;
  },
});
