import sql from 'sql-template-tag';
import { insertRecord } from '../db/records.ts';
import type { Db } from '../db/session.ts';
import { tables } from '../db/tables.ts';
import { sumLicenseCounts } from '../seats.ts';

/** A staff import's label or a device. They are kept in different columns, so no label can pose as a device. */
export type Source = { label: string; deviceId?: undefined } | { deviceId: string; label?: undefined };

/** For a source's first report. The caller holds the usage lock. */
export function createSource(db: Db, clientId: string, { label, deviceId }: Source): Promise<string> {
  const columns = { client_id: clientId, label, device_id: deviceId, last_report_at: sql`now()` };
  return insertRecord(db, tables.usageSources, columns);
}

/** Drops what only a live connection can keep true. Its usage, seats and counts stay. The caller holds the usage lock. */
export async function forgetAccess(db: Db, sourceId: string): Promise<void> {
  await db.rows(sql`
    WITH grants AS (DELETE FROM app_grants WHERE source_id = ${sourceId}),
         counts AS (DELETE FROM license_counts WHERE source_id = ${sourceId})
    DELETE FROM directory_accounts WHERE source_id = ${sourceId}`);
}

/** Takes back all that a source has said beside its ledger pages. The caller holds the usage lock. */
export async function forgetEvidence(db: Db, clientId: string, sourceId: string): Promise<void> {
  const counted = await db.rows<{ app_id: string }>(
    sql`SELECT app_id FROM license_counts WHERE source_id = ${sourceId}`,
  );
  await forgetAccess(db, sourceId);
  await sumLicenseCounts(
    db,
    counted.map((row) => row.app_id),
  );
  await db.rows(sql`
    WITH seats AS (DELETE FROM app_seats WHERE client_id = ${clientId} AND source_id = ${sourceId}),
         observations AS (DELETE FROM vendor_observations WHERE source_id = ${sourceId})
    DELETE FROM app_evidence WHERE client_id = ${clientId} AND source_id = ${sourceId}`);
}
