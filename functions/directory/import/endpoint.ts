import { allow } from '../../../shared/auth/caller.ts';
import { MAX_ALIASES } from '../../../shared/directory/addresses.ts';
import { applyImport } from '../../../shared/directory/apply.ts';
import type { Identified } from '../../../shared/directory/identify.ts';
import { type Change, newDepartments, planImport } from '../../../shared/directory/plan.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { flag } from '../../../shared/http/fields.ts';
import { csvUpload } from '../../../shared/http/middleware/file-body.ts';
import { ok } from '../../../shared/http/responses.ts';
import { columnFields } from './column-fields.ts';
import { findDuplicates } from './duplicates.ts';
import type { RejectedRow } from './file/read-directory.ts';
import { readPeople } from './read-people.ts';
import { groupWarnings, ImportResult, PREVIEWED } from './result.ts';

function aliasWarnings(rows: Identified[], changes: Change[]): RejectedRow[] {
  const taken = "An address or login is somebody else's, so it is not added as an alias";
  const full = `The person has ${MAX_ALIASES} aliases, so no more are added`;
  return [
    ...rows.filter((row) => row.hasTakenAlias).map(({ entry }) => ({ row: entry.row, message: taken })),
    ...changes.filter((change) => change.hasTooManyAliases).map(({ row }) => ({ row, message: full })),
  ];
}

export const importUsers = endpoint({
  name: 'importUsers',
  method: 'POST',
  path: '/v2/clients/{client_id}/users/imports',
  allow: allow.writers,
  summary: 'Import a directory',
  description:
    'Creates and updates users, with their departments, aliases and state, from a CSV or .xlsx file of at most 25,000 ' +
    'rows and 4.5 MB. It finds a known person by any of their addresses, and neither deletes nor merges anybody. A ' +
    "department cell replaces the person's departments, and an empty one leaves them alone. A bad row costs no other. " +
    'Send a file that is not UTF-8 as `application/octet-stream`.',
  query: { dry_run: flag.default(false).describe('Gives the result without changing anything.'), ...columnFields },
  body: csvUpload,
  response: ok(ImportResult),
  async handle(request) {
    const { db, client, query, audit } = request;
    const { kept, rejected, encoding, columns, ...file } = await readPeople(request);
    const changes = await planImport(db, client.id, kept);
    if (query.dry_run) await audit({ dry_run: true }, 'previewUserImport');
    else await applyImport(db, client.id, changes);
    const count = (action: Change['action']): number => changes.filter((change) => change.action === action).length;
    return {
      created: count('created'),
      updated: count('updated'),
      unchanged: count('unchanged'),
      rejected,
      warnings: groupWarnings([...file.warnings, ...aliasWarnings(kept, changes)]),
      duplicates: await findDuplicates(db, client.id, kept),
      dry_run: query.dry_run,
      new_departments: newDepartments(changes).map((department) => department.name),
      encoding,
      columns,
      changes: changes
        .filter((change) => change.action !== 'unchanged')
        .slice(0, PREVIEWED)
        .map(({ person, hasTooManyAliases, departments, ...change }) => ({
          ...change,
          departments: departments.map((department) => department.name),
        })),
    };
  },
});
