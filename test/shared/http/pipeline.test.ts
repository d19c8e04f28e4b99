import { beforeAll, describe, expect, it } from 'vitest';
import { ROUTES } from '../../../functions/index.ts';
import { caller, expectError, send, withQuery } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { newClient, newTenant, operator } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const NO_SUCH_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';
const MARCH = { start_date: '2025-03-01', end_date: '2025-03-31' };
let t: Awaited<ReturnType<typeof newTenant>>;

beforeAll(async () => {
  t = await newTenant();
});

describe('the caller', () => {
  it('is checked before the query and the body', async () => {
    const stranger = await newTenant();
    expectError(await caller().send('GET', `${t.U}?nonsense`), 401, 'unauthenticated');
    expectError(await caller('slk_unknown').send('PATCH', t.C, Buffer.from('{')), 401, 'unauthenticated');
    expectError(await operator.send('GET', `${t.U}?nonsense`), 403, 'forbidden');
    expectError(await stranger.admin.send('PATCH', t.C, Buffer.from('{')), 403, 'forbidden');
    expectError(await t.admin.send('GET', `/clients/${NO_SUCH_ID}?nonsense`), 404, 'not_found');
  });

  it('is described by /me', async () => {
    expect(await t.admin.get('/me')).toMatchObject({ role: 'admin', client_ids: null, partner: { id: t.partner.id } });
  });
});

describe('parameters', () => {
  it.each([
    [{ is_aproved: true }, 'is_aproved is not a known query parameter'],
    [{ start_date: undefined }, 'start_date is required'],
    [{ end_date: '2025-02-28' }, 'end_date must not be before start_date'],
    [{ end_date: '2026-03-02' }, /end_date makes a range of 367 days/],
    [{ compare_start_date: '2025-01-01' }, 'compare_start_date requires compare_end_date'],
    [{ is_approved: 'no' }, 'is_approved must be true or false'],
    [{ granularity: 'hourly' }, 'granularity must be one of daily, weekly, monthly, quarterly'],
    [{ page_size: 201 }, 'page_size must be at most 200'],
    [{ page_size: '1e1' }, 'page_size must be a'],
    [{ category_ids: `${NO_SUCH_ID},x` }, 'category_ids[1] must be an id'],
    [{ vendor_ids: Array(101).fill(NO_SUCH_ID) }, 'vendor_ids must be at most 100 items long'],
    [{ cursor: 'WyJ0aWNrZXQiXQ' }, 'cursor is malformed'],
  ])('refuses %j and names the cause', async (query, message) => {
    expectError(await t.admin.send('GET', withQuery(t.U, { ...MARCH, ...query })), 400, 'invalid_parameter', message);
  });

  it('takes an id in upper case, and names a malformed one', async () => {
    expect((await t.admin.get(`/clients/${t.client.id.toUpperCase()}`)).id).toBe(t.client.id);
    expectError(await t.admin.send('GET', '/clients/7'), 400, 'invalid_parameter', 'client_id must be an id');
  });
});

describe('a body', () => {
  const post = (body, headers?) => send('POST', '/clients', { token: t.admin.token, body, headers });

  it('must be JSON of a known shape and a bounded size', async () => {
    expectError(await post(Buffer.from('{"name":')), 400, 'invalid_request', 'not valid JSON');
    expectError(await post([]), 400, 'invalid_request', 'The body must be an object');
    expectError(
      await post({ name: 'A', timezone: 'UTC', colour: 1 }),
      400,
      'invalid_request',
      'colour is not a known field',
    );
    expectError(await post({ name: 'A', timezone: '+05:30' }), 400, 'invalid_request', 'timezone must be an IANA');
    expectError(await post({ name: 'A' }, { 'content-type': 'text/plain' }), 415, 'unsupported_media_type');
    expectError(await post({ name: 'A'.repeat(5_000_000) }), 413, 'payload_too_large');
  });

  it('loses its reserved fields without an error', async () => {
    const reserved = { id: NO_SUCH_ID, partner_id: NO_SUCH_ID, createdAt: '2001-01-01', is_deleted: true };
    const { status, body } = await post({ name: 'A', timezone: 'UTC', ...reserved });
    expect(status).toBe(201);
    expect(body.id).not.toBe(NO_SUCH_ID);
    expect(await t.admin.get(`/clients/${body.id}`)).toEqual(body);
  });
});

describe('a list', () => {
  it('pages through equal keys in both directions, and refuses a cursor of another sort or filter', async () => {
    const { admin } = await newTenant({ name: 'b' });
    for (const name of ['B', 'a', 'b', 'C', '100%', 'B']) await newClient(admin, { name });
    const names = async (query) =>
      (await admin.all('/clients', { page_size: 2, ...query })).map((row) => row.name.toLowerCase());
    expect(await names({})).toEqual(['100%', 'a', 'b', 'b', 'b', 'b', 'c']);
    expect(await names({ sort_order: 'desc' })).toEqual(['c', 'b', 'b', 'b', 'b', 'a', '100%']);
    expect(await names({ q: '%' })).toEqual(['100%']);

    const { next_cursor: cursor } = await admin.get('/clients', { page_size: 2 });
    expect((await admin.get('/clients', { cursor, sort_order: 'asc', page_size: 9 })).data).toHaveLength(5);
    for (const other of [{ sort_by: 'created_at' }, { sort_order: 'desc' }, { q: 'b' }]) {
      expectError(
        await admin.send('GET', withQuery('/clients', { cursor, ...other })),
        400,
        'invalid_parameter',
        'cursor',
      );
    }
  });

  it('skips no row among times that differ by microseconds', async () => {
    const { admin, partner } = await newTenant();
    await asOwner(
      `INSERT INTO clients (partner_id, name, timezone, created_at)
       SELECT $1, n, 'UTC', '2025-01-01'::timestamptz + n * interval '1 microsecond' FROM generate_series(1, 5) n`,
      [partner.id],
    );
    const rows = await admin.all('/clients', { sort_by: 'created_at', page_size: 2 });
    expect(rows.map((row) => row.name)).toEqual(['Client', '5', '4', '3', '2', '1']);
  });
});

describe('the service', () => {
  it('answers an unknown route in the envelope, and a preflight with success', async () => {
    expectError(await send('PUT', t.C), 404, 'not_found');
    expect((await send('OPTIONS', t.C)).status).toBe(204);
  });

  it('reports its health and describes every endpoint, without a token', async () => {
    expect(await caller().get('/health')).toEqual({ status: 'ok' });
    const { openapi, paths } = await caller().get('/openapi.json');
    const operations = Object.values(paths)
      .flatMap(Object.values)
      .map((operation) => operation.operationId);
    expect(openapi).toBe('3.1.0');
    expect([...new Set(operations)].sort()).toEqual(ROUTES.map(({ endpoint }) => endpoint.name).sort());
  });

  it('forgets a deleted client', async () => {
    const { admin, C, U } = await newTenant();
    expect(await admin.patch(C, { timezone: 'Asia/Kolkata' })).toMatchObject({
      name: 'Client',
      timezone: 'Asia/Kolkata',
    });
    await admin.delete(C);
    expect(await admin.all('/clients')).toEqual([]);
    for (const path of [C, withQuery(U, MARCH)]) expectError(await admin.send('GET', path), 404, 'not_found');
  });
});
