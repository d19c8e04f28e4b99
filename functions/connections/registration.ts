// A partner's Microsoft app registration serves many clients, each of whose connections holds a copy of its secret.
import sql from 'sql-template-tag';
import { openCredentials, type Settings } from '../../shared/connections/stored.ts';
import { type Columns, updateRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { invalidField } from '../../shared/errors.ts';

type Registration = Extract<Settings, { kind: 'microsoft' }>;

const uses = ({ application_id }: Registration) => sql`settings ->> 'application_id' = ${application_id}`;

/** Only admins get here, and an admin has all of its partner's clients. */
async function acrossClients<Result>(db: Db, work: () => Promise<Result>): Promise<Result> {
  const { scope } = db;
  await db.enter({ ...scope, clientIds: null });
  const result = await work();
  await db.enter(scope);
  return result;
}

/** The secret that the partner entered last for this registration, passing over those whose sync has failed. */
export async function storedSecret(db: Db, registration: Registration): Promise<Columns> {
  const copies = await acrossClients(db, () =>
    db.rows<{ sealed_secret: Buffer; secret_updated_at: string }>(sql`
      SELECT sealed_secret, secret_updated_at FROM connections WHERE ${uses(registration)} AND NOT is_deleted
      ORDER BY status = 'failed', secret_updated_at DESC`),
  );
  for (const copy of copies) if (await openCredentials(db, registration, copy.sealed_secret)) return copy;
  throw invalidField('secret', 'is required, since none of your connections has a usable one for this application_id');
}

/** Gives the ids of the connections that it changed. */
export function updateOtherUsers(db: Db, registration: Registration, id: string, changes: Columns): Promise<string[]> {
  const others = sql`${uses(registration)} AND id <> ${id}`;
  return acrossClients(db, () => updateRecords(db, tables.connections, others, changes));
}
