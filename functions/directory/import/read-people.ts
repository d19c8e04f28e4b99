// From a file to the people in it, for every endpoint that takes one.
import type { Db } from '../../../shared/db/session.ts';
import { type Identified, identify, REFUSALS } from '../../../shared/directory/identify.ts';
import type { Parsed } from '../../../shared/http/endpoint.ts';
import { lockPeople, lockUsage } from '../../../shared/usage/lock.ts';
import type { columnFields } from './column-fields.ts';
import { noUsableRow, readDirectory } from './file/read-directory.ts';

const MAX_ROWS = 25_000;

interface Upload {
  db: Db;
  client: { id: string };
  query: Parsed<typeof columnFields> & { dry_run: boolean };
  body: Buffer;
}

type ReadPeople = Omit<Awaited<ReturnType<typeof readDirectory>>, 'entries'> & { kept: Identified[] };

/** Takes the locks under which the answer stays true. A file without one usable row is an error. */
export async function readPeople({ db, client, query, body }: Upload): Promise<ReadPeople> {
  const { entries, ...file } = await readDirectory(body, query, MAX_ROWS);
  await lockUsage(db, client.id);
  // Otherwise a heartbeat could make a user of an address that is about to become an alias.
  if (!query.dry_run) await lockPeople(db, client.id);
  const rows = await identify(db, client.id, entries);
  const refused = rows.flatMap(({ status, entry: { row } }) =>
    status === 'erased' || status === 'unsure' ? { row, message: REFUSALS[status] } : [],
  );
  const rejected = file.rejected.concat(refused).sort((a, b) => a.row - b.row);
  const kept = rows.filter(({ status }) => status === 'known' || status === 'new');
  if (kept.length === 0) throw noUsableRow(rejected);
  return { ...file, rejected, kept };
}
