import sql from 'sql-template-tag';
import { localDay } from '../../../shared/calendar.ts';
import type { Db } from '../../../shared/db/session.ts';
import type { LogImportRequest } from '../../../shared/log-imports/job.ts';
import { awaitUsageLock } from '../../../shared/usage/lock.ts';
import { createSource } from '../../../shared/usage/source.ts';

const NAME_CHARACTERS = 80;

/** The first file that could be read gives an import its label. */
export interface FirstFile {
  name: string;
  formatTitle: string;
}

function describe({ files, timezone }: LogImportRequest, { name, formatTitle }: FirstFile): string {
  const shortName = name.length > NAME_CHARACTERS ? `${name.slice(0, NAME_CHARACTERS).toWellFormed()}…` : name;
  const others = files.length > 1 ? ` and ${files.length - 1} more` : '';
  return `${formatTitle}: ${shortName}${others}, ${localDay(timezone)}`;
}

/** Always a new source, so that undoing one import leaves an earlier one of the same file alone. */
export async function createImportSource(
  db: Db,
  clientId: string,
  request: LogImportRequest,
  first: FirstFile,
): Promise<string> {
  await awaitUsageLock(db, clientId);
  const plain = describe(request, first);
  const similar = await db.rows<{ label: string }>(sql`
    SELECT label FROM usage_sources WHERE client_id = ${clientId} AND NOT is_deleted AND starts_with(label, ${plain})`);
  const taken = new Set(similar.map((source) => source.label));
  let label = plain;
  for (let number = 2; taken.has(label); number++) label = `${plain} (${number})`;
  return createSource(db, clientId, { label });
}
