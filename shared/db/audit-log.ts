import sql from 'sql-template-tag';
import type { Db } from './session.ts';

export interface AuditEntry {
  action: string;
  clientId: string | undefined;
  requestId: string;
  /** Ids and field names only. The log cannot be edited, so nothing in it may need erasing. */
  details: Record<string, unknown>;
}

/** Logs an action of the transaction's actor, or else of the operator. */
export async function appendAuditEntry(db: Db, { action, clientId, requestId, details }: AuditEntry): Promise<void> {
  const { partnerId, actor } = db.scope;
  await db.rows(sql`
    INSERT INTO audit_log (partner_id, client_id, actor_id, actor_name, action, details, request_id)
    VALUES (${partnerId}, ${clientId}, ${actor?.id}, ${actor?.name ?? 'Operator'}, ${action},
            ${JSON.stringify(details)}, ${requestId})`);
}
