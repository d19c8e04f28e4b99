import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow } from '../../shared/auth/caller.ts';
import { andContains } from '../../shared/db/fragments.ts';
import { deleteRecord, getRecord, insertRecord, updateRecord } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { description, name, search } from '../../shared/http/fields.ts';
import { includedFields, STAMP_INCLUDES } from '../../shared/http/includes.ts';
import { byName, byNumber, byTime, pageFields, pageOf, selectPage } from '../../shared/http/paging.ts';
import { created, noContent, ok } from '../../shared/http/responses.ts';
import { DepartmentRef } from '../../shared/resources/department.ts';
import { stampColumns, timestamps } from '../../shared/resources/stamps.ts';

const Department = z
  .object({ ...DepartmentRef.shape, member_count: z.int(), ...timestamps, ...includedFields(STAMP_INCLUDES) })
  .meta({ id: 'Department' });
type Department = z.infer<typeof Department>;

const DepartmentInput = z.strictObject({ name, description: description.nullish() });

const selectDepartments = sql`
  SELECT d.id, d.name, d.description,
    (SELECT count(*) FROM user_departments WHERE client_id = d.client_id AND department_id = d.id) AS member_count,
    ${stampColumns('d')}
  FROM departments d WHERE NOT d.is_deleted`;

function findDepartment(db: Db, id: string): Promise<Department> {
  return getRecord(db, tables.departments, selectDepartments, id);
}

const sorts = { name: byName('name'), member_count: byNumber('member_count'), created_at: byTime('created_at') };

export const listDepartments = endpoint({
  name: 'listDepartments',
  method: 'GET',
  path: '/v2/clients/{client_id}/departments',
  allow: allow.readers,
  summary: 'List departments',
  description: "The client's departments. For the members of one, list users with `department_ids`.",
  query: { q: search('the name'), ...pageFields(sorts) },
  includes: STAMP_INCLUDES,
  response: ok(pageOf(Department)),
  handle(request) {
    const select = sql`${selectDepartments} AND d.client_id = ${request.client.id} ${andContains(request.query.q, 'd.name')}`;
    return selectPage<Department>(request, sorts, select);
  },
});

export const createDepartment = endpoint({
  name: 'createDepartment',
  method: 'POST',
  path: '/v2/clients/{client_id}/departments',
  allow: allow.writers,
  summary: 'Create a department',
  description: 'A name that another department has, in any case, is a 409.',
  body: DepartmentInput,
  includes: STAMP_INCLUDES,
  response: created(Department),
  handle: async ({ db, client, body }) =>
    findDepartment(db, await insertRecord(db, tables.departments, { ...body, client_id: client.id })),
});

export const getDepartment = endpoint({
  name: 'getDepartment',
  method: 'GET',
  path: '/v2/clients/{client_id}/departments/{department_id}',
  allow: allow.readers,
  summary: 'Get a department',
  description: 'One department, with its number of members.',
  includes: STAMP_INCLUDES,
  response: ok(Department),
  handle: ({ db, params }) => findDepartment(db, params.department_id),
});

export const updateDepartment = endpoint({
  name: 'updateDepartment',
  method: 'PATCH',
  path: '/v2/clients/{client_id}/departments/{department_id}',
  allow: allow.writers,
  summary: 'Change a department',
  description: 'Changes its name or its description.',
  body: DepartmentInput.partial(),
  includes: STAMP_INCLUDES,
  response: ok(Department),
  async handle({ db, params, body }) {
    await updateRecord(db, tables.departments, params.department_id, body);
    return findDepartment(db, params.department_id);
  },
});

export const deleteDepartment = endpoint({
  name: 'deleteDepartment',
  method: 'DELETE',
  path: '/v2/clients/{client_id}/departments/{department_id}',
  allow: allow.writers,
  summary: 'Delete a department',
  description: 'Its members and their usage stay, and its name is free again.',
  response: noContent,
  handle: ({ db, params }) => deleteRecord(db, tables.departments, params.department_id),
});
