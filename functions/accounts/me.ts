import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow, type Staff, scopeOf } from '../../shared/auth/caller.ts';
import { hashToken } from '../../shared/auth/tokens.ts';
import { appendAuditEntry } from '../../shared/db/audit-log.ts';
import { updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { text } from '../../shared/http/fields.ts';
import { ok } from '../../shared/http/responses.ts';
import { grantFields } from './grants.ts';
import { Partner } from './partners.ts';

const Me = z.object({ id: z.guid(), display_name: z.string(), ...grantFields, partner: Partner }).meta({ id: 'Me' });

async function describeStaff(db: Db, staff: Staff): Promise<z.infer<typeof Me>> {
  const partner = await db.one<Partner>(sql`SELECT id, name FROM partners WHERE id = ${staff.partnerId}`);
  return { id: staff.id, display_name: staff.name, role: staff.kind, client_ids: staff.clientIds, partner };
}

export const getMe = endpoint({
  name: 'getMe',
  method: 'GET',
  path: '/v2/me',
  allow: allow.readers,
  summary: 'Get the caller',
  description: 'The partner user or API key behind the token, with its role and its clients.',
  response: ok(Me),
  handle: ({ db, caller }) => describeStaff(db, caller),
});

export const acceptInvitation = endpoint({
  name: 'acceptInvitation',
  method: 'POST',
  path: '/v2/invitations/accept',
  allow: allow.invitees,
  summary: 'Accept an invitation',
  description:
    "Send it with a JWT. It binds the token's issuer and subject to the invited partner user, and spends the code. " +
    'An email address alone never claims an account.',
  body: z.strictObject({ code: text(200) }),
  response: ok(Me),
  async handle({ db, caller, body, requestId }) {
    const refusal = new ApiError('not_found', 'code is unknown, used or expired. Ask an admin for a new invitation');
    const hash = hashToken(body.code);
    const staff = await db.first<Staff>(sql`
      SELECT kind, id, name, partner_id AS "partnerId", client_ids AS "clientIds" FROM find_invitation(${hash})`);
    if (!staff) throw refusal;

    await db.enter(scopeOf(staff));
    const binding = {
      issuer: caller.issuer,
      subject: caller.subject,
      invitation_hash: null,
      invitation_expires_at: null,
    };
    const stillOpen = sql`invitation_hash = ${hash} AND invitation_expires_at > now()`;
    if ((await updateRecords(db, tables.partnerUsers, stillOpen, binding)).length === 0) throw refusal;
    // The pipeline audits staff, and this caller has only now become one.
    await appendAuditEntry(db, {
      action: 'acceptInvitation',
      clientId: undefined,
      requestId,
      details: { id: staff.id },
    });
    return describeStaff(db, staff);
  },
});
