import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow, ROLES, type Staff } from '../../shared/auth/caller.ts';
import type { Db } from '../../shared/db/session.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { ok } from '../../shared/http/responses.ts';
import { Partner } from './partners.ts';

export const grantFields = {
  role: z.enum(ROLES),
  client_ids: z.array(z.guid()).nullable().describe("Null means all of the partner's clients, and [] none."),
};

export const Me = z
  .object({ id: z.guid(), display_name: z.string(), ...grantFields, partner: Partner })
  .meta({ id: 'Me' });

export async function describeStaff(db: Db, staff: Staff): Promise<z.infer<typeof Me>> {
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
