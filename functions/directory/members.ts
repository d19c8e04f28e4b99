import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { liveIds, requireRecords, updateRecord, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { addMemberships, removeMemberships } from '../../shared/directory/memberships.ts';
import { BulkResult, bulkIds, bulkResult } from '../../shared/http/bulk.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { ok } from '../../shared/http/responses.ts';
import { lockUsage } from '../../shared/usage/lock.ts';

const Members = z.strictObject({ user_ids: bulkIds });

interface MembersRequest {
  db: Db;
  params: { client_id: string; department_id: string };
  body: z.infer<typeof Members>;
}

/** `change` gives the users whose membership it really changed. Only then is anything stamped. */
async function changeMembers(
  { db, params, body }: MembersRequest,
  change: (userIds: string[]) => Promise<string[]>,
): Promise<BulkResult> {
  await lockUsage(db, params.client_id);
  await requireRecords(db, tables.departments, [params.department_id]);
  const found = await liveIds(db, tables.users, body.user_ids);
  const changed = await change([...found]);
  if (changed.length > 0) {
    await updateRecord(db, tables.departments, params.department_id, {});
    await updateRecords(db, tables.users, sql`id = ANY (${changed}::uuid[])`, {});
  }
  return bulkResult(tables.users, body.user_ids, found);
}

export const addMembers = endpoint({
  name: 'addDepartmentMembers',
  method: 'POST',
  path: '/v2/clients/{client_id}/departments/{department_id}/members',
  allow: allow.writers,
  summary: 'Add members to a department',
  description: 'They keep their other departments.',
  body: Members,
  response: ok(BulkResult),
  handle(request) {
    const { client_id, department_id } = request.params;
    return changeMembers(request, (userIds) =>
      addMemberships(
        request.db,
        client_id,
        userIds.map((user_id) => ({ user_id, department_id })),
      ),
    );
  },
});

export const removeMembers = endpoint({
  name: 'removeDepartmentMembers',
  method: 'POST',
  path: '/v2/clients/{client_id}/departments/{department_id}/members/remove',
  allow: allow.writers,
  summary: 'Remove members from a department',
  description: 'Their usage stays, and no longer counts for this department.',
  body: Members,
  response: ok(BulkResult),
  handle: (request) =>
    changeMembers(request, (userIds) => removeMemberships(request.db, request.params.department_id, userIds)),
});
