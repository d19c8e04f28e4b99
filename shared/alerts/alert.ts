// An alert as the API lists it and as a channel receives it.
import sql from 'sql-template-tag';
import * as z from 'zod';
import { ActorRef } from '../resources/actor.ts';
import { AppRef, appRefColumns, appsWithCatalog } from '../resources/app.ts';
import { timestamp } from '../resources/stamps.ts';

export const AlertType = z.enum([
  'app.discovered',
  'app.ai_discovered',
  'app.prohibited_used',
  'grant.sensitive',
  'leaver.active',
  'license.renewal_near',
  'collection.stopped',
  'connection.failed',
]);
export type AlertType = z.infer<typeof AlertType>;

const NAMED_APPS = 10;

export const Alert = z
  .object({
    id: z.guid(),
    // Not an enum, so that a new type breaks no client.
    type: z.string().describe(`One of \`${AlertType.options.join('`, `')}\`. More may come.`),
    message: z.string().describe('One sentence of plain text, for display. It does not name the client.'),
    client: z.object({ id: z.guid(), name: z.string() }),
    app: AppRef.nullable(),
    user: z.object({ id: z.guid(), username: z.string(), user_key: z.string() }).nullable(),
    details: z
      .object({
        date: z.iso.date().optional().describe('The day of use, of the renewal, or of the last report.'),
        app_name: z.string().optional().describe("A grant's app, as the provider shows it."),
        reaches_mail: z.boolean().optional(),
        reaches_files: z.boolean().optional(),
        connection_id: z.guid().optional(),
        provider: z.string().optional(),
        error: z.string().optional(),
      })
      .describe('Whichever of these the type has.'),
    summary: z
      .object({
        counts: z.record(z.string(), z.int()).describe('By type, the facts that it stands for.'),
        app_names: z.array(z.string()).describe(`The first ${NAMED_APPS}, with AI tools first.`),
      })
      .nullable()
      .describe('Set if this one alert stands for many facts, as after a first import.'),
    is_acknowledged: z.boolean(),
    acknowledged_at: timestamp.nullable(),
    acknowledged_by: ActorRef.nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'Alert' });
export type Alert = z.infer<typeof Alert>;

/** `withMessage` makes an Alert of it. */
export type AlertRow = Omit<Alert, 'message'>;

/** From alerts as `alert`. A caller adds its own WHERE, and `summary_id IS NULL` unless it wants a summary's facts. */
export const selectAlerts = sql`
  SELECT alert.id, alert.type, alert.details, alert.created_at, alert.acknowledged_at,
    alert.acknowledged_at IS NOT NULL AS is_acknowledged,
    CASE WHEN acknowledged_by_id IS NOT NULL
      THEN json_build_object('id', acknowledged_by_id, 'display_name', acknowledged_by_name) END AS acknowledged_by,
    (SELECT json_build_object('id', id, 'name', name) FROM clients WHERE id = alert.client_id) AS client,
    (SELECT to_json(app) FROM (SELECT ${appRefColumns} FROM ${appsWithCatalog} WHERE a.id = alert.app_id) app) AS app,
    (SELECT json_build_object('id', id, 'username', username, 'user_key', user_key) FROM users WHERE id = alert.user_id) AS "user",
    CASE WHEN is_summary THEN json_build_object(
      'counts', (
        SELECT coalesce(json_object_agg(type, count), '{}')
        FROM (SELECT type, count(*) FROM alerts WHERE summary_id = alert.id GROUP BY type) counted),
      'app_names', ARRAY(
        SELECT name FROM (
          SELECT type, (SELECT ca.canonical_name FROM ${appsWithCatalog} WHERE a.id = part.app_id) AS name
          FROM alerts part WHERE summary_id = alert.id AND type IN ('app.discovered', 'app.ai_discovered')) named
        ORDER BY type, lower(name) LIMIT ${NAMED_APPS})) END AS summary
  FROM alerts alert`;
