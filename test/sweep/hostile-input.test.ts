// Each run takes a seeded share of the values for each place. SWEEP_SEED picks another share, SWEEP_ALL=1 takes all.
import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import * as z from 'zod';
import { encodeCursor } from '../../shared/http/cursor.ts';
import { pathSchema } from '../../shared/http/parameters.ts';
import { useDatabase } from '../support/database.ts';
import { useIssuer } from '../support/issuer.ts';
import { tokenFor } from './access.ts';
import {
  asText,
  CURSOR_KEYS,
  HEADERS,
  PROTOTYPE_NAMES,
  RAW_BODIES,
  SCALARS,
  STRUCTURES,
  UNSTORABLE,
} from './hostile-values.ts';
import { ENDPOINTS, positionsOf, sendRequest, summarise, validRequest, withValue } from './requests.ts';
import { prepareShared, USES_UP_TENANT } from './samples.ts';
import { populatedTenant, storedRows } from './tenant.ts';

const database = useDatabase();
const { signIn } = useIssuer();

let tenant: Awaited<ReturnType<typeof populatedTenant>>;
beforeAll(async () => {
  await prepareShared();
  tenant = await populatedTenant();
});

function pick(values, count: number, place: string) {
  if (process.env.SWEEP_ALL || values.length <= count) return values;
  const share = fc.shuffledSubarray(values, { minLength: count, maxLength: count });
  return fc.sample(fc.noBias(share), { seed: crc32(place, Number(process.env.SWEEP_SEED ?? 1)), numRuns: 1 })[0];
}

const HOLE = '<value>';
const jsonWith = (body, steps, json) => JSON.stringify(withValue(body, steps, HOLE)).replace(`"${HOLE}"`, () => json);

function withJson(request, [part, ...steps], json: string) {
  if (part === 'body') return { ...request, body: Buffer.from(jsonWith(request.body, steps, json)) };
  return withValue(request, [part, ...steps], asText(json));
}

/** Whether the value gets past validation to the handler, where most can go wrong. */
function reachesHandler(endpoint, request, [part, ...steps], json: string) {
  if (part === 'body') return endpoint.body.safeParse(JSON.parse(jsonWith(request.body, steps, json))).success;
  const fields = part === 'params' ? pathSchema(endpoint).shape : endpoint.query;
  return fields[steps[0]].safeParse(asText(json)).success;
}

/** Pairs of a label and a change to a valid request. */
function* changesTo(endpoint, request) {
  const some = (values, count, place) => pick(values, count, `${endpoint.name} ${place}`);
  const positions = positionsOf(endpoint);
  const batches = positions.filter(({ schema }) => schema.isBatchItem);
  for (const { steps, label } of positions) {
    const isInBatch = batches.some((batch) => label.startsWith(batch.label));
    const passing = isInBatch ? [] : SCALARS.filter((json) => reachesHandler(endpoint, request, steps, json));
    const values = new Set([
      ...passing.filter((json) => UNSTORABLE.includes(json) && (steps[0] === 'body' || /u0000/.test(json))),
      ...some(passing, steps[0] === 'body' ? 6 : 1, label),
      ...some(SCALARS, 1, label),
      ...(steps[0] === 'body' ? some(STRUCTURES, 1, label) : []),
    ]);
    for (const json of values) yield [`${label} = ${json.slice(0, 60)}`, (valid) => withJson(valid, steps, json)];
  }
  const extras = [
    ...some(PROTOTYPE_NAMES, 1, 'key').map((name) => [['query', name], 'true']),
    ...(endpoint.includes ? some(SCALARS, 2, 'include') : []).map((json) => [['query', 'include'], asText(json)]),
    ...some(HEADERS.authorization, 1, 'token').map((value) => [['headers', 'authorization'], value]),
  ];
  if (endpoint.body) {
    extras.push(
      ...some(HEADERS['content-type'], 1, 'type').map((value) => [['headers', 'content-type'], value]),
      ...some(RAW_BODIES, 1, 'raw').map((bytes) => [['body'], bytes]),
      ...some(PROTOTYPE_NAMES, 1, 'field').map((name) => [['body', name], { polluted: true }]),
    );
  }
  for (const [steps, value] of extras) {
    yield [`${steps.join('.')} = ${JSON.stringify(value).slice(0, 60)}`, (valid) => withValue(valid, steps, value)];
  }
}

/** `send` has already checked the body against OpenAPI, which for an error is the envelope. */
async function answerTo(endpoint, request, label: string) {
  const response = await sendRequest(endpoint, request, await tokenFor(endpoint, tenant, signIn));
  expect.soft(response.status, `${label}: ${summarise(response)}`).toBeLessThan(500);
  return response;
}

describe('a hostile value in any place gets an answer below 500', () => {
  test.for(ENDPOINTS)('$route', async (endpoint) => {
    const request = await validRequest(endpoint, tenant);
    const changes = [...changesTo(endpoint, request)];
    if (endpoint.method === 'GET') {
      await Promise.all(changes.map(([label, change]) => answerTo(endpoint, change(request), label)));
      return;
    }
    let valid = request;
    const refused = [];
    for (const [label, change] of changes) {
      const { status } = await answerTo(endpoint, change(valid), label);
      if (status === 400) refused.push(change);
      if (status >= 400) continue;
      if (USES_UP_TENANT.test(endpoint.route)) tenant = await populatedTenant();
      valid = await validRequest(endpoint, tenant);
    }
    // Once more with only the refused ones, which must leave no trace.
    const token = await tokenFor(endpoint, tenant, signIn);
    const before = await storedRows(database);
    await Promise.all(refused.map((change) => sendRequest(endpoint, change(valid), token)));
    expect(await storedRows(database)).toEqual(before);
  });
});

describe('a bad batch item is rejected, and costs no other', () => {
  const cases = ENDPOINTS.flatMap((endpoint) =>
    positionsOf(endpoint)
      .filter(({ schema }) => schema.isBatchItem)
      .map(({ field, schema }) => ({
        endpoint,
        route: endpoint.route,
        list: field,
        fields: Object.keys(schema.properties),
      })),
  );

  test.for(cases)('$route', async ({ endpoint, list, fields }) => {
    for (const field of fields) {
      const request = await validRequest(endpoint, tenant);
      const [good] = request.body[list];
      const base = field === 'url' ? { ...good, process: undefined } : good;
      const items = [...SCALARS.map((json) => jsonWith(base, [field], json)), JSON.stringify(good)];
      const { status, body } = await answerTo(endpoint, withJson(request, ['body', list], `[${items}]`), field);
      expect(status, field).toBe(200);
      expect(body.accepted + body.unmatched + body.rejected.length).toBe(items.length);
      const rejected = body.rejected.map(({ index }) => SCALARS[index]);
      expect(rejected, field).toEqual(expect.arrayContaining(UNSTORABLE));
      expect(rejected, field).not.toContain(undefined);
    }
  });
});

describe('a forged cursor gives a page or a 400, even with the right checksum', () => {
  test.for(ENDPOINTS.filter(({ query }) => query?.cursor))('$route', async (endpoint) => {
    const request = await validRequest(endpoint, tenant);
    const sorts = positionsOf(endpoint).find(({ label }) => label === 'query.sort_by').schema.enum;
    const statuses = await Promise.all(
      sorts.flatMap((sort_by) => {
        const query = { ...request.query, sort_by, sort_order: 'asc' };
        const list = { params: request.params, query: z.object(endpoint.query).parse(query) };
        // One of the first two suits any sort, which shows that the checksum is right.
        return ['2026-01-01', 1, ...pick(CURSOR_KEYS, 2, endpoint.name + sort_by)].map(async (key) => {
          const cursor = encodeCursor(list, { key, id: randomUUID() });
          return (await answerTo(endpoint, { ...request, query: { ...query, cursor } }, `${sort_by} after ${key}`))
            .status;
        });
      }),
    );
    expect(statuses).toContain(200);
    expect(statuses.filter((status) => status !== 200 && status !== 400)).toEqual([]);
  });
});

test('after all of that, nothing bad is stored and every read still works', async () => {
  // Postgres would hold a lone surrogate as U+FFFD. The last pattern is a timestamp outside 1900 to 2999.
  const damaged = /\ufffd|x{10000}|polluted|\[object Object\]|"(?!19|2\d)\d{4,}-\d\d-\d\d \d\d:/;
  expect((await storedRows(database)).filter((row) => damaged.test(row))).toEqual([]);
  expect({}.polluted).toBeUndefined();
  for (const endpoint of ENDPOINTS.filter(({ method }) => method === 'GET')) {
    const response = await answerTo(endpoint, await validRequest(endpoint, tenant), endpoint.route);
    expect(response.status, `${endpoint.route}: ${summarise(response)}`).toBe(endpoint.response.status);
  }
});
