import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, inject, it, onTestFinished, vi } from 'vitest';
import { connectAsOwner } from '../../../functions/maintenance/owner.ts';

/** Puts a relay before Postgres that drops the first connections. Gives the count of connections so far. */
async function dropFirst(drops: number, database?: string) {
  const url = new URL(inject('postgresUrl'));
  const { port, hostname } = url;
  let count = 0;
  const relay = createServer((socket) => {
    socket.on('error', () => {});
    if (++count <= drops) return void socket.destroy();
    socket.pipe(connect(Number(port), hostname).on('error', () => {})).pipe(socket);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${relay.address().port}`;
  if (database) url.pathname = database;
  vi.stubEnv('OWNER_DATABASE_URL', url.href);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    relay.close();
  });
  return () => count;
}

it('connects although the first tries are dropped', async () => {
  const tries = await dropFirst(2);
  const owner = await connectAsOwner();
  expect((await owner.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
  await owner.end();
  expect(tries()).toBe(3);
});

it('gives up on a database that never answers', async () => {
  await dropFirst(Number.POSITIVE_INFINITY);
  await expect(connectAsOwner()).rejects.toThrow(/terminated|ECONNRESET|EPIPE/);
});

it('does not repeat what the server has refused', async () => {
  const tries = await dropFirst(0, 'missing');
  await expect(connectAsOwner()).rejects.toThrow('"missing" does not exist');
  expect(tries()).toBe(1);
});
