import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { hashToken, newToken } from '../../shared/auth/tokens.ts';
import { insertRecord } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { email, name } from '../../shared/http/fields.ts';
import { created } from '../../shared/http/responses.ts';
import { invitationCode, newInvitation } from './invitations.ts';
import { ensurePoolUser } from './pool-users.ts';

export const Partner = z.object({ id: z.guid(), name: z.string() }).meta({ id: 'Partner' });
export type Partner = z.infer<typeof Partner>;

export const createPartner = endpoint({
  name: 'createPartner',
  method: 'POST',
  path: '/v2/partners',
  allow: allow.operator,
  summary: 'Create a partner',
  description: 'Creates a managed service provider with its first admin, and an admin API key to start with.',
  body: z.strictObject({ name, admin: z.strictObject({ email, display_name: name }) }),
  response: created(
    z.object({
      ...Partner.shape,
      admin_api_key: z.string().describe('Shown once.'),
      admin_invitation_code: invitationCode,
    }),
  ),
  async handle({ db, body }) {
    const id = randomUUID();
    await db.enter({ ...db.scope, partnerId: id });
    await insertRecord(db, tables.partners, { id, name: body.name });

    const admin = { partner_id: id, role: 'admin' };
    const invitation = newInvitation();
    const key = newToken('apiKey');
    await insertRecord(db, tables.partnerUsers, { ...admin, ...body.admin, ...invitation.columns });
    await insertRecord(db, tables.apiKeys, { ...admin, name: 'First admin key', token_hash: hashToken(key) });
    await ensurePoolUser(body.admin.email);
    return { id, name: body.name, admin_api_key: key, admin_invitation_code: invitation.code };
  },
});
