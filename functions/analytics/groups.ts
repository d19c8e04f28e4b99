// The groups that usage is counted by.
import sql from 'sql-template-tag';
import type { UsageScope } from '../../shared/analytics/scope.ts';
import { asUserSet, type UserSet } from '../../shared/analytics/user-set.ts';
import { andIf } from '../../shared/db/fragments.ts';
import type { CatalogCategory } from '../../shared/resources/catalog.ts';
import type { DepartmentRef } from '../../shared/resources/department.ts';

/** The categories of the client's apps. */
export async function loadCategories({
  db,
  clientId,
}: UsageScope): Promise<{ category: CatalogCategory; appIds: string[] }[]> {
  const rows = await db.rows<CatalogCategory & { appIds: string[] }>(sql`
    SELECT c.id, c.name, json_agg(a.id) AS "appIds"
    FROM apps a JOIN catalog_application_catalog_categories link USING (catalog_app_id)
    JOIN catalog_categories c ON c.id = link.category_id
    WHERE a.client_id = ${clientId} GROUP BY c.id`);
  return rows.map(({ appIds, ...category }) => ({ category, appIds }));
}

/** The departments in scope that have members. */
export async function loadDepartments(scope: UsageScope): Promise<{ department: DepartmentRef; members: UserSet }[]> {
  const rows = await scope.db.rows<DepartmentRef & { members: UserSet }>(sql`
    SELECT d.id, d.name, d.description, ${asUserSet(sql`bit_or(user_bit(u.bit_index, ${scope.width}))`)} AS members
    FROM departments d JOIN user_departments m ON m.department_id = d.id JOIN users u ON u.id = m.user_id
    WHERE d.client_id = ${scope.clientId} AND m.client_id = d.client_id AND u.client_id = d.client_id
      ${andIf(scope.members?.departmentIds, (ids) => sql`d.id = ANY (${ids}::uuid[])`)}
    GROUP BY d.id`);
  return rows.map(({ members, ...department }) => ({ department, members }));
}
