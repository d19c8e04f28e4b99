import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andIf } from '../../shared/db/fragments.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { idFilter, text } from '../../shared/http/fields.ts';
import { byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { ok } from '../../shared/http/responses.ts';
import { ActorRef, actorRefColumn } from '../../shared/resources/actor.ts';
import { timestamp } from '../../shared/resources/stamps.ts';

const AuditEntry = z
  .object({
    id: z.guid(),
    action: z.string().describe('The operation id of the endpoint, such as `approveApps`.'),
    actor: ActorRef.nullable().describe('Null for the operator.'),
    client_id: z.guid().nullable(),
    details: z
      .record(z.string(), z.unknown())
      .describe('The ids involved, the names of the fields sent, and any includes.'),
    request_id: z.string(),
    created_at: timestamp,
  })
  .meta({ id: 'AuditEntry' });

const sorts = { created_at: byTime('created_at') };

export const listAuditLog = endpoint({
  name: 'listAuditLog',
  method: 'GET',
  path: '/v2/audit-log',
  allow: allow.admins,
  summary: 'List the audit log',
  description: "Every write by the partner's staff, and every use of `include`, newest first. It cannot be changed.",
  query: {
    client_ids: idFilter('Only entries about any of these clients.'),
    actor_ids: idFilter('Only entries by any of these partner users or keys.'),
    action: text(100).optional().describe('Only entries with this action.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(AuditEntry)),
  handle(request) {
    const { caller, query } = request;
    const select = sql`
      SELECT id, action, ${actorRefColumn}, client_id, details, request_id, created_at
      FROM audit_log WHERE partner_id = ${caller.partnerId}
        ${andIf(query.client_ids, (ids) => sql`client_id = ANY (${ids}::uuid[])`)}
        ${andIf(query.actor_ids, (ids) => sql`actor_id = ANY (${ids}::uuid[])`)}
        ${andIf(query.action, (action) => sql`action = ${action}`)}`;
    return selectPage<z.infer<typeof AuditEntry>>(request, sorts, select);
  },
});
