import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { serveOnLoopback } from '../../local/loopback-server.ts';

/** A receiver of deliveries on loopback, for one test. Set `status` to change its answer; with 0 it gives none. */
export async function newReceiver(status = 204) {
  const receiver = { status, headers: {}, requests: [], url: '', hangUp: () => server.stop() };
  const server = await serveOnLoopback(async (request, response) => {
    const body = await text(request);
    receiver.requests.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body) });
    if (receiver.status) response.writeHead(receiver.status, receiver.headers).end();
  });
  receiver.url = server.url;
  onTestFinished(server.stop);
  return receiver;
}
