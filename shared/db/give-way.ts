// How a deploy changes a database that is in use.
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';

const SETTINGS = {
  // Every request queues behind a statement that waits for a table.
  lock_timeout: '2s',
  // The server would otherwise keep a dead function's locks until its statement ended, or for good.
  client_connection_check_interval: '1s',
  idle_in_transaction_session_timeout: '60s',
  // A function that Lambda stops may never close its socket.
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
};
const PAUSE_MS = 3_000;
/** Kept for the last try, and for reporting a failure. */
const RESERVE_MS = 60_000;
/** For a run that has no time limit of its own. */
const MAX_WAIT_MS = 15 * 60_000;
const GAVE_WAY = ['55P03', '40P01'];
const INVALID_VALUE = '22023';

async function applySettings(owner: pg.Client): Promise<void> {
  for (const [name, value] of Object.entries(SETTINGS)) {
    await owner.query(`SET ${name} = '${value}'`).catch((error: pg.DatabaseError) => {
      // Postgres on Windows cannot watch a socket.
      if (name !== 'client_connection_check_interval' || error.code !== INVALID_VALUE) throw error;
    });
  }
}

/**
 * Runs `work`, which must be all or nothing, again whenever it could not get a lock soon. `timeLeft` gives the
 * milliseconds until the run is ended.
 */
export async function givingWay<Result>(
  owner: pg.Client,
  work: () => Promise<Result>,
  timeLeft: () => number = () => Number.POSITIVE_INFINITY,
): Promise<Result> {
  const deadline = Date.now() + MAX_WAIT_MS;
  await applySettings(owner);
  try {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (!GAVE_WAY.includes((error as pg.DatabaseError).code ?? '')) throw error;
        if (timeLeft() < RESERVE_MS || Date.now() > deadline) {
          throw new Error(
            'The database stayed in use by a long transaction, such as an export. Deploy again when that has ended',
            { cause: error },
          );
        }
        await sleep(PAUSE_MS);
      }
    }
  } finally {
    const resets = Object.keys(SETTINGS).map((name) => `RESET ${name}`);
    // On a lost connection, this failure would hide the one that matters.
    await owner.query(resets.join(';')).catch(() => {});
  }
}
