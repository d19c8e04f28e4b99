import sql, { type Sql } from 'sql-template-tag';
import * as z from 'zod';
import { allow, type Staff } from '../../shared/auth/caller.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { getRecord, insertRecord, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { name, search } from '../../shared/http/fields.ts';
import { includedFields, STAMP_INCLUDES } from '../../shared/http/includes.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, ok } from '../../shared/http/responses.ts';
import { timezone } from '../../shared/http/timezone.ts';
import { CollectionMode } from '../../shared/resources/collection-mode.ts';
import { isActiveToken } from '../../shared/resources/enrollment-token.ts';
import { stampColumns, timestamps } from '../../shared/resources/stamps.ts';
import { lockUsage } from '../../shared/usage/lock.ts';
import { EnrollmentToken, enrollmentTokenColumns } from './enrollment-tokens.ts';
import { Partner } from './partners.ts';

const CURRENCY = "The ISO 4217 code of the currency that the client's prices are in.";
const RETENTION = 'Usage and heartbeats of more than this many days ago are deleted, once a day. Null keeps all.';
const MAX_RETENTION_DAYS = 36_500;

const Client = z
  .object({
    id: z.guid(),
    name: z.string(),
    timezone: z.string(),
    collection_mode: CollectionMode,
    currency: z.string().nullable().describe(CURRENCY),
    retention_days: z.int().nullable().describe(RETENTION),
    partner: Partner,
    enrollment_token: EnrollmentToken.nullable().describe('The active token. Always null for a viewer.'),
    ...timestamps,
    ...includedFields(STAMP_INCLUDES),
  })
  .meta({ id: 'Client' });
type Client = z.infer<typeof Client>;

const currency = z
  .string()
  .trim()
  .toUpperCase()
  .max(3)
  .refine((code) => Intl.supportedValuesOf('currency').includes(code), 'must be an ISO 4217 code, such as EUR');

const ClientInput = z.strictObject({
  name,
  timezone,
  collection_mode: CollectionMode.optional(),
  currency: currency.nullish().describe(CURRENCY),
  retention_days: z
    .int()
    .min(1)
    .max(MAX_RETENTION_DAYS)
    .nullish()
    .describe(`${RETENTION} Only an admin may change it.`),
});

function selectClients(caller: Staff): Sql {
  return sql`
    SELECT c.id, c.name, c.timezone, c.collection_mode, c.currency, c.retention_days, json_build_object('id', p.id, 'name', p.name) AS partner,
      (SELECT to_json(token) FROM (
         SELECT ${enrollmentTokenColumns} FROM enrollment_tokens t
         WHERE t.client_id = c.id AND ${isActiveToken} AND ${caller.kind !== 'viewer'}) token) AS enrollment_token,
      ${stampColumns('c')}
    FROM clients c JOIN partners p ON p.id = c.partner_id WHERE NOT c.is_deleted`;
}

function findClient(db: Db, caller: Staff, id: string): Promise<Client> {
  return getRecord(db, tables.clients, selectClients(caller), id);
}

const sorts = { name: byName('name'), created_at: byTime('created_at') };

export const listClients = endpoint({
  name: 'listClients',
  method: 'GET',
  path: '/v2/clients',
  allow: allow.readers,
  summary: 'List clients',
  description: 'The clients that the caller may see.',
  query: { q: search('the name'), ...pageFields(sorts) },
  includes: STAMP_INCLUDES,
  response: ok(pageOf(Client)),
  handle: (request) =>
    selectPage<Client>(request, sorts, sql`${selectClients(request.caller)} ${andContains(request.query.q, 'c.name')}`),
});

export const createClient = endpoint({
  name: 'createClient',
  method: 'POST',
  path: '/v2/clients',
  allow: allow.admins,
  summary: 'Create a client',
  description: 'Every date that the client reports or is asked about is a day in its time zone.',
  body: ClientInput,
  includes: STAMP_INCLUDES,
  response: created(Client),
  handle: async ({ db, caller, body }) =>
    findClient(db, caller, await insertRecord(db, tables.clients, { ...body, partner_id: caller.partnerId })),
});

export const getClient = endpoint({
  name: 'getClient',
  method: 'GET',
  path: '/v2/clients/{client_id}',
  allow: allow.readers,
  summary: 'Get a client',
  description: 'One client, with its active enrollment token.',
  includes: STAMP_INCLUDES,
  response: ok(Client),
  handle: ({ db, caller, client }) => findClient(db, caller, client.id),
});

export const updateClient = endpoint({
  name: 'updateClient',
  method: 'PATCH',
  path: '/v2/clients/{client_id}',
  allow: allow.writers,
  summary: 'Change a client',
  description:
    'A new time zone does not move usage that is already stored under a date. Choosing `known_apps` deletes the unmatched signals.',
  body: ClientInput.partial(),
  includes: STAMP_INCLUDES,
  response: ok(Client),
  async handle({ db, caller, client, body, audit }) {
    const { retention_days = client.retentionDays } = body;
    if (retention_days !== client.retentionDays && caller.kind !== 'admin') {
      throw new ApiError('forbidden', 'retention_days deletes usage, so only an admin may change it');
    }
    if (body.collection_mode === 'known_apps') {
      await lockUsage(db, client.id);
      await audit({ id: client.id });
      await db.rows(sql`DELETE FROM unmatched_signals WHERE client_id = ${client.id}`);
    }
    await updateRecord(db, tables.clients, client.id, body);
    return findClient(db, caller, client.id);
  },
});
