import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { hashToken, newToken } from '../../shared/auth/tokens.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { deleteRecord, getRecord, insertRecord } from '../../shared/db/records.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { futureInstant, name, search } from '../../shared/http/fields.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, noContent, ok } from '../../shared/http/responses.ts';
import { timestamp, timestamps } from '../../shared/resources/stamps.ts';
import { checkGrant, grantFields, grantInputFields } from './grants.ts';

const ApiKey = z
  .object({ id: z.guid(), name: z.string(), ...grantFields, expires_at: timestamp.nullable(), ...timestamps })
  .meta({ id: 'ApiKey' });
type ApiKey = z.infer<typeof ApiKey>;

const selectKeys = sql`SELECT id, name, role, client_ids, expires_at, created_at, updated_at FROM api_keys WHERE NOT is_deleted`;

const sorts = { name: byName('name'), created_at: byTime('created_at') };

export const listApiKeys = endpoint({
  name: 'listApiKeys',
  method: 'GET',
  path: '/v2/api-keys',
  allow: allow.admins,
  summary: 'List API keys',
  description: 'The keys that have not been revoked, expired ones too. Tokens are never shown again.',
  query: { q: search('the name'), ...pageFields(sorts) },
  response: ok(pageOf(ApiKey)),
  handle: (request) => selectPage<ApiKey>(request, sorts, sql`${selectKeys} ${andContains(request.query.q, 'name')}`),
});

export const createApiKey = endpoint({
  name: 'createApiKey',
  method: 'POST',
  path: '/v2/api-keys',
  allow: allow.admins,
  summary: 'Create an API key',
  description: 'A key is an actor of its own: history and the audit log show it under its name.',
  body: z.strictObject({ name, ...grantInputFields, expires_at: futureInstant.nullish() }),
  response: created(z.object({ ...ApiKey.shape, token: z.string().describe('Shown once.') })),
  async handle({ db, caller, body }) {
    await checkGrant(db, body.role, body.client_ids);
    const token = newToken('apiKey');
    const id = await insertRecord(db, tables.apiKeys, {
      ...body,
      partner_id: caller.partnerId,
      token_hash: hashToken(token),
    });
    return { ...(await getRecord<ApiKey>(db, tables.apiKeys, selectKeys, id)), token };
  },
});

export const deleteApiKey = endpoint({
  name: 'deleteApiKey',
  method: 'DELETE',
  path: '/v2/api-keys/{api_key_id}',
  allow: allow.admins,
  summary: 'Revoke an API key',
  description: 'Its next request is a 401.',
  response: noContent,
  handle: ({ db, params }) => deleteRecord(db, tables.apiKeys, params.api_key_id),
});
