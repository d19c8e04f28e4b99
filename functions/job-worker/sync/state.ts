// What a sync writes to its connection. These are no edits by anyone, so they leave the row's stamps alone.
import sql from 'sql-template-tag';
import { raiseAlerts } from '../../../shared/alerts/raise.ts';
import { PROVIDER_NAMES } from '../../../shared/connections/settings.ts';
import { lockConnection, type PartState } from '../../../shared/connections/stored.ts';
import type { Db } from '../../../shared/db/session.ts';
import type { Part } from './provider.ts';

async function changeParts(db: Db, id: string, change: (parts: PartState[]) => PartState[]): Promise<void> {
  const stored = await lockConnection(db, id);
  if (stored)
    await db.rows(sql`UPDATE connections SET parts = ${JSON.stringify(change(stored.parts))} WHERE id = ${id}`);
}

/** A part keeps its last state until it has a new one. */
export function listParts(db: Db, id: string, parts: Part[]): Promise<void> {
  return changeParts(db, id, (known) =>
    parts.map(({ name, title }) => {
      const last = known.find((part) => part.name === name);
      return { name, state: 'pending', message: null, synced_at: null, ...last, title };
    }),
  );
}

export function storePart(db: Db, id: string, ended: PartState): Promise<void> {
  return changeParts(db, id, (known) => known.map((part) => (part.name === ended.name ? ended : part)));
}

export async function storeCursor(db: Db, id: string, partName: string, cursor: unknown): Promise<void> {
  await db.rows(sql`
    UPDATE connections SET cursors = cursors || ${JSON.stringify({ [partName]: cursor })}::jsonb WHERE id = ${id}`);
}

/** The one place where a sync's outcome is stored, however it ended. */
export async function storeOutcome(db: Db, clientId: string, id: string, failure: string | undefined): Promise<void> {
  const stored = await lockConnection(db, id);
  if (!stored) return;
  if (failure) {
    const details = { connection_id: id, provider: PROVIDER_NAMES[stored.settings.kind], error: failure };
    const facts = JSON.stringify([{ type: 'connection.failed', fact: `${id} ${Date.now()}`, details }]);
    // It alerts when it starts to fail, and not again until it has worked.
    await raiseAlerts(
      db,
      clientId,
      sql`(SELECT ${facts}::jsonb FROM connections WHERE id = ${id} AND status <> 'failed')`,
    );
  }
  const worked = stored.parts.every(({ state }) => state === 'ok') ? 'ok' : 'partial';
  await db.rows(sql`
    UPDATE connections SET status = ${failure ? 'failed' : worked}, message = ${failure ?? null}, last_sync_at = now(),
      has_worked = has_worked OR ${!failure}
    WHERE id = ${id}`);
}
