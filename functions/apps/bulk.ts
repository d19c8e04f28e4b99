import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { liveIds, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { BulkResult, bulkIds, bulkResult } from '../../shared/http/bulk.ts';
import { type Endpoint, endpoint } from '../../shared/http/endpoint.ts';
import { ok } from '../../shared/http/responses.ts';
import { decide } from './decisions.ts';

function bulkEndpoint(
  segment: string,
  words: Pick<Endpoint, 'name' | 'summary' | 'description'>,
  change: (db: Db, appIds: string[]) => Promise<Set<string>>,
): Endpoint {
  return endpoint({
    ...words,
    method: 'POST',
    path: `/v2/clients/{client_id}/apps/${segment}`,
    allow: allow.writers,
    body: z.strictObject({ app_ids: bulkIds }),
    response: ok(BulkResult),
    async handle({ db, body }) {
      return bulkResult(tables.apps, body.app_ids, await change(db, body.app_ids));
    },
  });
}

async function setFavorite(db: Db, appIds: string[], is_favorite: boolean): Promise<Set<string>> {
  const found = await liveIds(db, tables.apps, appIds, { lock: true });
  await updateRecords(db, tables.apps, sql`id = ANY (${appIds}::uuid[]) AND is_favorite <> ${is_favorite}`, {
    is_favorite,
  });
  return found;
}

const ONE_EVENT = 'Each app that really changes gets one history event, also under concurrent calls.';

export const approveApps = bulkEndpoint(
  'approvals',
  { name: 'approveApps', summary: 'Approve apps', description: ONE_EVENT },
  (db, appIds) => decide(db, appIds, { is_approved: true }),
);

export const unapproveApps = bulkEndpoint(
  'approvals/remove',
  { name: 'unapproveApps', summary: 'Remove approvals', description: ONE_EVENT },
  (db, appIds) => decide(db, appIds, { is_approved: false }),
);

export const favoriteApps = bulkEndpoint(
  'favorites',
  {
    name: 'favoriteApps',
    summary: 'Mark favourites',
    description: 'Favourites belong to the client, not to the caller.',
  },
  (db, appIds) => setFavorite(db, appIds, true),
);

export const unfavoriteApps = bulkEndpoint(
  'favorites/remove',
  { name: 'unfavoriteApps', summary: 'Remove favourites', description: 'Takes the favourite mark off these apps.' },
  (db, appIds) => setFavorite(db, appIds, false),
);
