// A TCP relay in front of Postgres, which a test can cut, silence, or point at a restarted server.
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

export async function startRelay(serverUrl: string) {
  const sockets = new Set<Socket>();
  const server = createServer((near) => {
    const far = connect(relay.targetPort, '127.0.0.1');
    for (const [one, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(one);
      one.pipe(other);
      one.on('error', () => {}).on('close', () => sockets.delete(one) && other.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const relay = {
    targetPort: Number(new URL(serverUrl).port),
    /** The same URL, through the relay. */
    url: (direct: string) => Object.assign(new URL(direct), { port: server.address().port }).href,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    /** The open connections stop passing data, with neither end told. */
    silence() {
      for (const socket of sockets) socket.unpipe().pause();
    },
    stop() {
      relay.cut();
      server.close();
    },
  };
  return relay;
}
