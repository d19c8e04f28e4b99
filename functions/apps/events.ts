import sql from 'sql-template-tag';
import type { Db } from '../../shared/db/session.ts';

type AppEvent = { event_type: 'app_created'; comment?: undefined } | { event_type: 'note_added'; comment: string };

/** Appends one event to each app's history, under the actor's present name, and gives the events' ids. */
export async function appendEvents(db: Db, appIds: string[], { event_type, comment }: AppEvent): Promise<string[]> {
  const { actor } = db.scope;
  const events = await db.rows<{ id: string }>(sql`
    INSERT INTO app_history (client_id, app_id, event_type, actor_id, actor_name, comment)
    SELECT client_id, id, ${event_type}, ${actor?.id}, ${actor?.name}, ${comment}
    FROM apps WHERE id = ANY (${appIds}::uuid[]) RETURNING id`);
  return events.map((event) => event.id);
}
