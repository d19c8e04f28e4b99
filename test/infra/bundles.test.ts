import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { API_FUNCTIONS } from '../../functions/index.ts';
import { routeRequest } from '../../local/gateway/event.ts';
import { bundleDirectory, bundleFile } from '../../shared/paths.ts';
import { dispatch } from '../support/api.ts';
import { invokeBundle } from '../support/bundle-process.ts';
import { useDatabase } from '../support/database.ts';
import { newTenant, report } from '../support/tenants.ts';

const { asOwner } = useDatabase();
let tenant = {};

beforeAll(async () => {
  tenant = await newTenant();
});

function request(method, path, body?) {
  const headers = { authorization: `Bearer ${tenant.admin.token}`, 'content-type': 'application/json' };
  return { method, target: path, headers, body: body && Buffer.from(JSON.stringify(body)) };
}

const askBundle = (name, requests) =>
  invokeBundle(
    bundleDirectory(name),
    requests.map((each) => routeRequest(each).event),
  );

const gist = ({ statusCode, headers, body }) => ({ statusCode, body, successor: headers.link });

// The refusal of an unknown parameter lists the known ones, which tells most endpoints apart.
it.each(Object.keys(API_FUNCTIONS))('the %s bundle has the same endpoint at each route as its source', async (name) => {
  const requests = API_FUNCTIONS[name].map(({ method, path }) =>
    request(method, `${path.replaceAll(/\{\w+\}/g, tenant.client.id)}?unknown=1`),
  );
  const { answers } = await askBundle(name, requests);
  expect(answers.map(gist)).toEqual((await Promise.all(requests.map(dispatch))).map(gist));
});

it('leaves the endpoints of every function but one to their first request', () => {
  const isDeferred = (name) => /path:"\/v2[^"]*",(deprecated:.*?,)?load:/.test(readFileSync(bundleFile(name), 'utf8'));
  expect(Object.keys(API_FUNCTIONS).filter((name) => !isDeferred(name))).toEqual(['meta']);
});

it('loads the libraries that a large batch and a CSV file need', async () => {
  const reports = Array.from({ length: 1_000 }, (_, at) => report(`user-${at % 5}`, '2026-03-10', `tool-${at}`));
  const batch = { source: 'large', reports: [report('ann', '2026-03-10', 'Slack'), { user_key: 7 }, ...reports] };
  const upload = request('POST', `/v2${tenant.C}/usage-imports`, batch);
  const [stored] = (await askBundle('ingest', [upload])).answers;
  expect(JSON.parse(stored.body)).toMatchObject({ accepted: 1, unmatched: 1_000, rejected: [{ index: 1 }] });
  expect(gist(stored)).toEqual(gist(await dispatch(upload)));

  const download = request('GET', `/v2${tenant.U}/export?start_date=2026-03-01&end_date=2026-03-31`);
  expect((await askBundle('analytics', [download])).answers[0].body).toContain(',Slack,');
});

it("logs a fault's stack by its source files, although the bundle has no names", async () => {
  await asOwner(`ALTER TABLE departments ADD CHECK (name <> 'Faulty')`);
  const { answers, logs } = await askBundle('directory', [
    request('POST', `/v2${tenant.C}/departments`, { name: 'Faulty' }),
  ]);
  expect(answers[0].statusCode).toBe(500);
  expect(logs).toMatch(/"at shared\/db\/records\.ts:\d+:\d+"/);
});

// One other character makes Node hold all of the file as UTF-16. The bundler escapes those in strings, but not in patterns.
it.each(['analytics', 'ingest'])('keeps the %s bundle to ASCII', (name) => {
  expect(isAscii(readFileSync(bundleFile(name)))).toBe(true);
});
