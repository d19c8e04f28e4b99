import sql from 'sql-template-tag';
import { allow } from '../../shared/auth/caller.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { search } from '../../shared/http/fields.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, noContent, ok } from '../../shared/http/responses.ts';
import {
  addPartnerUser,
  changePartnerUser,
  InvitedPartnerUser,
  invite,
  PartnerUser,
  PartnerUserInput,
  removePartnerUser,
  selectPartnerUsers,
} from './partner-user-service.ts';

const sorts = { display_name: byName('display_name'), email: byName('email'), created_at: byTime('created_at') };

export const listPartnerUsers = endpoint({
  name: 'listPartnerUsers',
  method: 'GET',
  path: '/v2/partner-users',
  allow: allow.admins,
  summary: 'List partner users',
  description: "The partner's own staff.",
  query: { q: search('the name or the email address'), ...pageFields(sorts) },
  response: ok(pageOf(PartnerUser)),
  handle: (request) =>
    selectPage<PartnerUser>(
      request,
      sorts,
      sql`${selectPartnerUsers} ${andContains(request.query.q, 'display_name', 'email')}`,
    ),
});

export const createPartnerUser = endpoint({
  name: 'createPartnerUser',
  method: 'POST',
  path: '/v2/partner-users',
  allow: allow.admins,
  summary: 'Invite a partner user',
  description: 'Hand the invitation code to the person, who accepts it after signing in.',
  body: PartnerUserInput,
  response: created(InvitedPartnerUser),
  handle: ({ db, body }) => addPartnerUser(db, body),
});

export const updatePartnerUser = endpoint({
  name: 'updatePartnerUser',
  method: 'PATCH',
  path: '/v2/partner-users/{partner_user_id}',
  allow: allow.admins,
  summary: 'Change a partner user',
  description: 'It holds from their next request. The last admin cannot be given another role.',
  body: PartnerUserInput.partial(),
  response: ok(PartnerUser),
  handle: ({ db, params, body }) => changePartnerUser(db, params.partner_user_id, body),
});

export const deletePartnerUser = endpoint({
  name: 'deletePartnerUser',
  method: 'DELETE',
  path: '/v2/partner-users/{partner_user_id}',
  allow: allow.admins,
  summary: 'Remove a partner user',
  description: 'Their sign-in stops working, and their past actions keep their name. The last admin cannot be removed.',
  response: noContent,
  handle: ({ db, params }) => removePartnerUser(db, params.partner_user_id),
});

export const reinvitePartnerUser = endpoint({
  name: 'reinvitePartnerUser',
  method: 'POST',
  path: '/v2/partner-users/{partner_user_id}/invitations',
  allow: allow.admins,
  summary: 'Invite a partner user again',
  description: 'For a lost or expired code, or a new sign-in. The old code stops working.',
  response: created(InvitedPartnerUser),
  handle: ({ db, params }) => invite(db, params.partner_user_id),
});
