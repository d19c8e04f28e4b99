import sql from 'sql-template-tag';
import * as z from 'zod';
import { lockPolicies, settleApprovals } from '../../shared/approvals.ts';
import { allow } from '../../shared/auth/caller.ts';
import { andContains, andIf } from '../../shared/db/fragments.ts';
import { deleteRecord, getRecord, insertRecord, requireRecords, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { description, id, idFilter, search } from '../../shared/http/fields.ts';
import { byName, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, noContent, ok } from '../../shared/http/responses.ts';
import { CatalogApp, catalogAppColumns } from '../../shared/resources/catalog.ts';
import { timestamps } from '../../shared/resources/stamps.ts';

const Status = z.enum(['approved', 'prohibited']);
const note = description.nullish().describe('Shown in the history of each App that the policy changes.');

const AppPolicy = z
  .object({
    id: z.guid(),
    catalog_app_id: z.guid(),
    catalog_app: CatalogApp,
    status: Status,
    note: z.string().nullable(),
    client_count: z.int().describe("The caller's clients that have the app."),
    exception_count: z.int().describe('Of those, the ones for which staff have decided otherwise.'),
    ...timestamps,
  })
  .meta({ id: 'AppPolicy' });
type AppPolicy = z.infer<typeof AppPolicy>;

const selectPolicies = sql`
  SELECT policy.id, catalog_app_id, status, note, policy.created_at, policy.updated_at, reach.*,
    (SELECT to_json(entry) FROM (SELECT ${catalogAppColumns}) entry) AS catalog_app
  FROM app_policies policy JOIN catalog_applications ca ON ca.id = catalog_app_id AND NOT ca.is_deleted
  CROSS JOIN LATERAL (
    SELECT count(*) AS client_count,
           count(*) FILTER (WHERE NOT CASE status WHEN 'approved' THEN is_approved ELSE is_prohibited END) AS exception_count
    FROM apps WHERE apps.catalog_app_id = ca.id) reach
  WHERE NOT policy.is_deleted`;

function findPolicy(db: Db, policyId: string): Promise<AppPolicy> {
  return getRecord(db, tables.appPolicies, selectPolicies, policyId);
}

function applyPolicy(db: Db, policyId: string): Promise<void> {
  return settleApprovals(db, sql`a.catalog_app_id = (SELECT catalog_app_id FROM app_policies WHERE id = ${policyId})`);
}

const sorts = { canonical_name: byName("catalog_app ->> 'canonical_name'"), updated_at: byTime('updated_at') };

const listPolicies = endpoint({
  name: 'listAppPolicies',
  method: 'GET',
  path: '/v2/app-policies',
  allow: allow.readers,
  summary: 'List policies',
  description: "The partner's decisions on apps for all of its clients.",
  query: {
    q: search("the app's name"),
    status: Status.optional().describe('Only the policies that approve, or only those that prohibit.'),
    catalog_app_ids: idFilter('Only the policies on these catalog apps.'),
    ...pageFields(sorts),
  },
  response: ok(pageOf(AppPolicy)),
  handle(request) {
    const { q, status, catalog_app_ids } = request.query;
    const select = sql`
      ${selectPolicies} ${andContains(q, 'ca.canonical_name')} ${andIf(status, (value) => sql`status = ${value}`)}
      ${andIf(catalog_app_ids, (ids) => sql`ca.id = ANY (${ids}::uuid[])`)}`;
    return selectPage<AppPolicy>(request, sorts, select);
  },
});

const createPolicy = endpoint({
  name: 'createAppPolicy',
  method: 'POST',
  path: '/v2/app-policies',
  allow: allow.admins,
  summary: 'Approve or prohibit an app for all clients',
  description:
    'It applies to present and future Apps, unless staff have decided otherwise for that client, and shows in the ' +
    'history of each App that it changes. A 409 if the app has a policy.',
  body: z.strictObject({ catalog_app_id: id, status: Status, note }),
  response: created(AppPolicy),
  async handle({ db, caller, body }) {
    await lockPolicies(db, 'to change');
    await requireRecords(db, tables.catalogApps, [body.catalog_app_id]);
    const policyId = await insertRecord(db, tables.appPolicies, { ...body, partner_id: caller.partnerId });
    await applyPolicy(db, policyId);
    return findPolicy(db, policyId);
  },
});

const getPolicy = endpoint({
  name: 'getAppPolicy',
  method: 'GET',
  path: '/v2/app-policies/{policy_id}',
  allow: allow.readers,
  summary: 'Get a policy',
  description: 'One policy, with how many clients it reaches.',
  response: ok(AppPolicy),
  handle: ({ db, params }) => findPolicy(db, params.policy_id),
});

const updatePolicy = endpoint({
  name: 'updateAppPolicy',
  method: 'PATCH',
  path: '/v2/app-policies/{policy_id}',
  allow: allow.admins,
  summary: 'Change a policy',
  description: 'The Apps that follow it change with it.',
  body: z.strictObject({ status: Status.optional(), note }),
  response: ok(AppPolicy),
  async handle({ db, params: { policy_id }, body }) {
    await lockPolicies(db, 'to change');
    await updateRecord(db, tables.appPolicies, policy_id, body);
    await applyPolicy(db, policy_id);
    return findPolicy(db, policy_id);
  },
});

const deletePolicy = endpoint({
  name: 'deleteAppPolicy',
  method: 'DELETE',
  path: '/v2/app-policies/{policy_id}',
  allow: allow.admins,
  summary: 'Delete a policy',
  description: 'The Apps that followed it are neither approved nor prohibited any more.',
  response: noContent,
  async handle({ db, params: { policy_id } }) {
    await lockPolicies(db, 'to change');
    await deleteRecord(db, tables.appPolicies, policy_id);
    await applyPolicy(db, policy_id);
  },
});

export const policyEndpoints = [listPolicies, createPolicy, getPolicy, updatePolicy, deletePolicy];
