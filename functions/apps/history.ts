import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { requireRecords } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { notFound } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { text } from '../../shared/http/fields.ts';
import { byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, ok } from '../../shared/http/responses.ts';
import { ActorRef, actorRefColumn } from '../../shared/resources/actor.ts';
import { timestamp } from '../../shared/resources/stamps.ts';
import { appendEvents } from './events.ts';

const AppHistoryEvent = z
  .object({
    id: z.guid(),
    event_type: z.enum(['app_created', 'approval_status_changed', 'note_added']),
    actor: ActorRef.nullable().describe('Null for the system.'),
    message: z.string().describe('For display. Take meaning from `event_type` and `metadata`.'),
    comment: z.string().nullable(),
    metadata: z
      .object({
        is_approved: z.boolean(),
        is_prohibited: z.boolean().optional().describe('Only if the event changed it.'),
        by_policy: z
          .boolean()
          .optional()
          .describe("True if a policy made the change. The event's `comment` is then its note."),
      })
      .nullable()
      .describe('The approval that the event resulted in.'),
    created_at: timestamp,
  })
  .meta({ id: 'AppHistoryEvent' });
type AppHistoryEvent = z.infer<typeof AppHistoryEvent>;

const selectEvents = sql`
  SELECT id, event_type, ${actorRefColumn},
    CASE WHEN event_type = 'note_added' THEN 'added a note'
         WHEN event_type = 'app_created' AND actor_id IS NULL THEN 'App was discovered in your account'
         WHEN event_type = 'app_created' THEN 'added this app'
         WHEN metadata ? 'by_policy' AND actor_id IS NULL THEN
           CASE WHEN (metadata -> 'is_approved')::boolean THEN 'App was approved by policy' ELSE 'App was prohibited by policy' END
         ELSE CASE WHEN (metadata -> 'is_approved')::boolean THEN 'approved this app'
                   WHEN (metadata -> 'is_prohibited')::boolean THEN 'prohibited this app'
                   WHEN metadata ? 'is_prohibited' THEN 'lifted the prohibition of this app'
                   ELSE 'removed approval for this app' END
              || CASE WHEN metadata ? 'by_policy' THEN ' by policy' ELSE '' END END AS message,
    comment, metadata, created_at
  FROM app_history`;

const sorts = { created_at: byTime('created_at') };

export const listAppHistory = endpoint({
  name: 'listAppHistory',
  method: 'GET',
  path: '/v2/clients/{client_id}/apps/{app_id}/history',
  allow: allow.readers,
  summary: "List an app's history",
  description: 'Its discovery, changes of approval and notes, newest first. Events never change.',
  query: pageFields(sorts),
  response: ok(pageOf(AppHistoryEvent)),
  async handle(request) {
    const { app_id } = request.params;
    await requireRecords(request.db, tables.apps, [app_id]);
    return selectPage<AppHistoryEvent>(request, sorts, sql`${selectEvents} WHERE app_id = ${app_id}`);
  },
});

export const addAppNote = endpoint({
  name: 'addAppNote',
  method: 'POST',
  path: '/v2/clients/{client_id}/apps/{app_id}/history/notes',
  allow: allow.writers,
  summary: 'Add a note',
  description: "Appends a note to the app's history. It is plain text, and cannot be edited or removed.",
  body: z.strictObject({ comment: text(5_000) }),
  response: created(AppHistoryEvent),
  async handle({ db, params, body }) {
    const [id] = await appendEvents(db, [params.app_id], { event_type: 'note_added', comment: body.comment });
    if (!id) throw notFound('App', params.app_id);
    return db.one<AppHistoryEvent>(sql`${selectEvents} WHERE id = ${id}`);
  },
});
