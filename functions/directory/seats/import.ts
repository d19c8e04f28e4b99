import * as z from 'zod';
import { allow } from '../../../shared/auth/caller.ts';
import { requireRecords } from '../../../shared/db/records.ts';
import type { Db } from '../../../shared/db/session.ts';
import { tables } from '../../../shared/db/tables.ts';
import type { Identified } from '../../../shared/directory/identify.ts';
import { invalidParameter } from '../../../shared/errors.ts';
import { endpoint } from '../../../shared/http/endpoint.ts';
import { flag } from '../../../shared/http/fields.ts';
import { csvUpload } from '../../../shared/http/middleware/file-body.ts';
import { ok } from '../../../shared/http/responses.ts';
import { addHolders, findHolders, removeHolders } from '../../../shared/seats.ts';
import { ensurePeople, type People } from '../../../shared/usage/people.ts';
import { columnFields } from '../import/column-fields.ts';
import { readPeople } from '../import/read-people.ts';

const SeatImportResult = z
  .object({
    added: z.int(),
    unchanged: z.int(),
    removed: z.int().describe('Holders whom the file lacks, with `replace`.'),
    created_users: z.int().describe('Of those added, the people who were not known yet.'),
    skipped: z.int().describe('Rows left out by `skip_disabled`.'),
    rejected: z.array(z.object({ row: z.int(), message: z.string() })),
    dry_run: z.boolean(),
  })
  .meta({ id: 'SeatImportResult', description: 'Someone in two rows counts once.' });
export type SeatImportResult = z.infer<typeof SeatImportResult>;

/** Left out, a stranger's seat would look unassigned, and so be called waste. */
async function createUsers(db: Db, clientId: string, strangers: Identified[]): Promise<string[]> {
  const created: People = new Map();
  await ensurePeople(
    db,
    clientId,
    created,
    strangers.map(({ entry }) => ({ user_key: entry.key, username: entry.name })),
  );
  return Array.from(created.values(), (person) => person.id);
}

export const importSeats = endpoint({
  name: 'importSeats',
  method: 'POST',
  path: '/v2/clients/{client_id}/apps/{app_id}/seats/imports',
  allow: allow.writers,
  summary: "Import an app's holders",
  description:
    "Gives a seat to everyone in a file, such as the vendor's member list. It is read like a directory, within the " +
    'same limits. Someone who is not known yet becomes a user, and nothing changes about those who are.',
  query: {
    dry_run: flag.default(false).describe('Gives the result without changing anything.'),
    replace: flag.default(false).describe('Also takes the seats of holders whom the file lacks.'),
    skip_disabled: flag.default(false).describe('Leaves out the rows that the file marks as deactivated or suspended.'),
    ...columnFields,
  },
  body: csvUpload,
  response: ok(SeatImportResult),
  async handle(request) {
    const {
      db,
      client,
      params: { app_id },
      query,
      audit,
    } = request;
    const { kept, rejected } = await readPeople(request);
    await requireRecords(db, tables.apps, [app_id]);
    const listed = kept.filter(({ entry }) => !(query.skip_disabled && entry.is_enabled === false));
    const known = new Set(listed.flatMap(({ person }) => person?.id ?? []));
    const strangers = listed.filter(({ person }) => !person);
    const holders = await findHolders(db, app_id);
    const lacking = query.replace ? [...holders.difference(known)] : [];
    if (lacking.length > 0 && rejected.length > 0) {
      const [{ row, message }] = rejected as [(typeof rejected)[number]];
      throw invalidParameter(
        'replace',
        `could take the seat of someone whose row cannot be read. Row ${row}: ${message}`,
      );
    }

    if (query.dry_run) {
      await audit({ dry_run: true }, 'previewSeatImport');
    } else {
      await audit({ replace: query.replace });
      await addHolders(db, client.id, app_id, [...known, ...(await createUsers(db, client.id, strangers))]);
      await removeHolders(db, app_id, lacking);
    }
    const created_users = new Set(strangers.map(({ entry }) => entry.key)).size;
    return {
      added: known.difference(holders).size + created_users,
      unchanged: known.intersection(holders).size,
      removed: lacking.length,
      created_users,
      skipped: kept.length - listed.length,
      rejected,
      dry_run: query.dry_run,
    };
  },
});
