// From the worker's side, through the stand-in for Lambda, to a mock on loopback.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { FUNCTION_NAMES } from '../../../functions/index.ts';
import { exchange } from '../../../functions/outbound/exchange.ts';
import { serveOnLoopback } from '../../../local/loopback-server.ts';
import { startOutbound } from '../../../local/outbound/server.ts';
import { OutboundRefused, OutboundUnreachable } from '../../../shared/outbound/request.ts';
import { sendOutbound } from '../../../shared/outbound/send.ts';
import { bundleDirectory, bundleFile } from '../../../shared/paths.ts';
import { useAws } from '../../support/aws.ts';
import { invokeBundle } from '../../support/bundle-process.ts';

const aws = useAws();
const credential = { host: 'api.test', authorization: 'Bearer the-token' };
let [mock, seen, answer] = [];

beforeAll(async () => {
  mock = await serveOnLoopback(async (request, response) => {
    seen.push({ path: request.url, ...request.headers, body: await text(request) });
    answer(response, request.url);
  });
  aws.divertProviders(`${mock.url}/mock/`);
});
beforeEach(() => {
  seen = [];
  answer = (response) => response.end('ok');
});
afterAll(() => mock.stop());

const get = (url = 'https://api.test/') => sendOutbound({ method: 'GET', url, credential });

it('carries a request and its answer, whatever the status', async () => {
  answer = (response) => response.writeHead(429, { Link: ['<a>', '<b>'] }).end('später');
  const response = await sendOutbound({
    method: 'POST',
    url: 'https://api.test/token?a=b%20c',
    body: 'é=1',
    credential,
  });
  expect(seen).toMatchObject([
    { path: '/mock/api.test/token?a=b%20c', body: 'é=1', authorization: 'Bearer the-token' },
  ]);
  expect([response.status, response.headers.link, `${response.body}`]).toEqual([429, '<a>, <b>', 'später']);
});

it('sends redirects and next links to the mock, also those that already point at it', async () => {
  const redirects = { '/mock/api.test/1': 'https://files.test/2', '/mock/files.test/2': `${mock.url}/mock/cdn.test/3` };
  answer = (response, path) =>
    response.writeHead(redirects[path] ? 302 : 200, { location: redirects[path] ?? '' }).end();
  expect((await get(`${mock.url}/mock/api.test/1`)).status).toBe(200);
  expect(seen.map(({ path, authorization }) => [path, authorization])).toEqual([
    ['/mock/api.test/1', 'Bearer the-token'],
    ['/mock/files.test/2', undefined],
    ['/mock/cdn.test/3', undefined],
  ]);
  await expect(get(`${mock.url}/mock/other.test/`)).rejects.toThrow(OutboundRefused);
  await expect(get(`${mock.url}/beside-the-mock`)).rejects.toThrow(OutboundRefused);
  expect(seen).toHaveLength(3);
});

it("gives the mock's next links as the provider's own", async () => {
  const next = `${mock.url}/mock/api.test/users?page=2`;
  answer = (response) => response.setHeader('link', `<${next}>; rel="next"`).end(JSON.stringify({ name: 'Zoë', next }));
  const { headers, body } = await get();
  expect(headers.link).toBe('<https://api.test/users?page=2>; rel="next"');
  expect(JSON.parse(body)).toEqual({ name: 'Zoë', next: 'https://api.test/users?page=2' });
});

it("carries a report of several times Lambda's limit, and refuses what is too large", async () => {
  const report = Buffer.from(
    Array.from({ length: 300_000 }, (_, n) => `2026-03-02,user${n}@example.com,False,True,True,2026-03-01\n`).join(''),
  );
  expect(report.length).toBeGreaterThan(18e6);
  answer = (response) => response.end(report);
  expect((await get()).body.equals(report)).toBe(true);

  answer = (response) => response.end(randomBytes(5e6));
  await expect(get()).rejects.toThrow(/over 4.4 MB even when compressed/);
  answer = (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.alloc(65 * 2 ** 20)));
  await expect(get()).rejects.toThrow(/over 64 MB/);
});

it('takes an answer that breaks off for no answer', async () => {
  answer = (response) => response.writeHead(200, { 'content-length': 100 }).write('half', () => response.destroy());
  await expect(get()).rejects.toThrow(OutboundUnreachable);
});

it('connects to the address that it is given, and gives up when told to', async () => {
  const hop = { method: 'GET', url: new URL(`http://pinned.invalid:${mock.port}/`), headers: {} };
  const addresses = [{ address: '127.0.0.1', family: 4 }];
  const stop = new AbortController();
  await exchange({ ...hop, signal: stop.signal }, addresses);
  expect(seen[0].host).toBe(`pinned.invalid:${mock.port}`);
  answer = (response) => response.write('never ends', () => stop.abort());
  await expect(exchange({ ...hop, signal: stop.signal }, addresses)).rejects.toThrow();
});

it('can divert one host alone, and leaves all others to the deployed function', async () => {
  const outbound = await startOutbound(async () => ({ refused: 'by the deployed function' }));
  onTestFinished(() => outbound.stop());
  outbound.divert({ url: mock.url, host: 'api.test' });
  const { AWS_ENDPOINT_URL_LAMBDA: endpoint, OUTBOUND_FUNCTION: name } = outbound.environment;
  const invoke = async (url) => {
    const body = JSON.stringify({ method: 'GET', url });
    return (await fetch(`${endpoint}/2015-03-31/functions/${name}/invocations`, { method: 'POST', body })).json();
  };
  expect(await invoke('https://api.test/a')).toMatchObject({ status: 200 });
  expect(await invoke('https://other.test/b')).toEqual({ refused: 'by the deployed function' });
  expect(seen.map(({ path }) => path)).toEqual(['/api.test/a']);
});

it('is deployed with no way to divert it, and logs nothing of a request', async () => {
  for (const name of FUNCTION_NAMES)
    expect(readFileSync(bundleFile(name), 'utf8')).not.toContain('SIGHTLINE_PROVIDER_URL');
  const event = { method: 'GET', url: `${mock.url}/api.test/private-path`, credential };
  const env = { SIGHTLINE_PROVIDER_URL: mock.url, POWERTOOLS_LOG_LEVEL: 'DEBUG' };
  const { answers, logs } = await invokeBundle(bundleDirectory('outbound'), [event], env);
  expect([answers, seen]).toEqual([[{ refused: 'Only HTTPS addresses are called' }], []]);
  expect(logs).toContain('Outbound request');
  expect(logs).not.toMatch(/the-token|private-path|api\.test/);
});
