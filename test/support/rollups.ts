import pg from 'pg';
import { expect } from 'vitest';
import { verifyRollups } from '../../functions/maintenance/rollups/verify.ts';

export async function expectSoundRollups({ ownerUrl }) {
  const owner = new pg.Client(ownerUrl);
  await owner.connect();
  const verified = await verifyRollups(owner, {}, () => Number.POSITIVE_INFINITY).finally(() => owner.end());
  expect(verified.months_done).toBeGreaterThan(0);
  expect(verified.damage).toEqual([]);
}
