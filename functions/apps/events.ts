import sql from 'sql-template-tag';
import type { Db } from '../../shared/db/session.ts';

type AppEvent =
  | { event_type: 'app_created'; comment?: undefined; metadata?: undefined }
  | { event_type: 'approval_status_changed'; comment?: undefined; metadata: { is_approved: boolean } }
  | { event_type: 'note_added'; comment: string; metadata?: undefined };

/** Appends one event to each app's history, under the actor's present name, and gives the events' ids. */
export async function appendEvents(
  db: Db,
  appIds: string[],
  { event_type, comment, metadata }: AppEvent,
): Promise<string[]> {
  const { actor } = db.scope;
  const events = await db.rows<{ id: string }>(sql`
    INSERT INTO app_history (client_id, app_id, event_type, actor_id, actor_name, comment, metadata)
    SELECT client_id, id, ${event_type}, ${actor?.id}, ${actor?.name}, ${comment}, ${metadata}
    FROM apps WHERE id = ANY (${appIds}::uuid[]) RETURNING id`);
  return events.map((event) => event.id);
}
