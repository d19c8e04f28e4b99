import sql from 'sql-template-tag';
import * as z from 'zod';

export const ActorRef = z
  .object({ id: z.guid(), display_name: z.string().describe('The name at the time of the event.') })
  .meta({ id: 'ActorRef' });

/** From an event's own actor_id and actor_name, so that renaming or removing the actor changes nothing. */
export const actorRefColumn = sql`
  CASE WHEN actor_id IS NOT NULL THEN json_build_object('id', actor_id, 'display_name', actor_name) END AS actor`;
