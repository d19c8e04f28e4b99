// The audit logs of tokens and of SAML.
import * as z from 'zod';
import type { PartContext } from '../../sync/provider.ts';
import { DAY_MS, startOfWindow } from '../log-window.ts';
import type { AdminSdk } from './admin-sdk.ts';

const KEPT_DAYS = 180;
const WINDOW_MS = 30 * DAY_MS;

const text = z.string().optional().catch(undefined);
const Parameter = z.looseObject({ name: text, value: text, multiValue: z.array(z.string()).optional() });
const Event = z.looseObject({ name: text, parameters: z.array(Parameter).catch([]) });
const Activity = z.looseObject({
  id: z.looseObject({ time: text }).catch({}),
  actor: z.looseObject({ email: text, profileId: text }).catch({}),
  events: z.union([z.array(Event), Event.transform((event) => [event])]).catch([]),
});

/** An activity with one event. */
export type Activity = z.infer<typeof Activity> & { events: [z.infer<typeof Event>] };

export type ReadEvents = (application: 'token' | 'saml', eventName: string) => AsyncGenerator<Activity>;

const Cursor = z.object({ readThrough: z.number().optional() }).catch({});

/**
 * Hands `take` what is new, a window of time after another, oldest first. Google gives the newest first, so a window's
 * end is the only place from which a later sync or worker can go on.
 */
export async function forEachWindow(
  adminSdk: AdminSdk,
  { cursor, saveCursor, until }: PartContext,
  take: (readEvents: ReadEvents) => Promise<void>,
): Promise<void> {
  const now = Date.now();
  for (let start = startOfWindow(Cursor.parse(cursor).readThrough, KEPT_DAYS); start < now; start += WINDOW_MS) {
    const end = Math.min(start + WINDOW_MS, now);
    const startTime = new Date(start).toISOString();
    const endTime = end < now ? new Date(end).toISOString() : undefined;
    await take(async function* (application, eventName) {
      const path = `/reports/v1/activity/users/all/applications/${application}`;
      // Without the name, most of the token log is the apps' own API calls.
      const query = { startTime, endTime, eventName, maxResults: '1000' };
      for await (const { rows } of adminSdk({ path, query, field: 'items', row: Activity }, until)) {
        for (const row of rows) {
          for (const event of row.events) if (event.name === eventName) yield { ...row, events: [event] };
        }
      }
    });
    await saveCursor({ readThrough: end });
  }
}
