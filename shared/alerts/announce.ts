import type { Db } from '../db/session.ts';

/** Called in a transaction that has written alerts, so that their delivery starts once it commits. */
export async function announceAlerts(_db: Db): Promise<void> {}
