import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { useIssuer } from '../../support/issuer.ts';
import { newTenant } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const { newStaff } = useIssuer();
const [stranger, longAgo] = [randomUUID(), '2001-01-01T00:00:00Z'];
const forged = Object.fromEntries([
  ...['id', '_id', 'partner_id', 'client_id', 'tenantId', 'created_by', 'updated_by'].map((name) => [name, stranger]),
  ...['created', 'updated', 'deleted'].flatMap((verb) => [
    [`${verb}_by_id`, stranger],
    [`${verb}ById`, stranger],
    [`${verb}_at`, longAgo],
    [`${verb}At`, longAgo],
  ]),
  ['is_deleted', true],
  ['isDeleted', true],
]);
const cast = {};

beforeAll(async () => {
  const { admin, C } = await newTenant();
  Object.assign(cast, { C, author: await newStaff(admin, 'admin'), editor: await newStaff(admin, 'admin') });
});

describe.each([
  ['clients', () => '/clients', { timezone: 'UTC' }],
  ['departments', () => `${cast.C}/departments`, {}],
])('the stamps of %s', (table, list, fields) => {
  const stored = async (id) => (await asOwner(`SELECT * FROM ${table} WHERE id = $1`, [id]))[0];
  async function create(extra = {}) {
    const { id } = await cast.author.post(list(), { name: randomUUID(), ...fields, ...extra });
    return { id, path: `${list()}/${id}`, row: await stored(id) };
  }

  it('are stripped from a body', async () => {
    const { row } = await create(forged);
    expect(row).toMatchObject({ is_deleted: false, deleted_at: null, deleted_by_id: null });
    expect(JSON.stringify(row)).not.toMatch(new RegExp(`${stranger}|2001-01-01`));
  });

  it("name the JWT's partner user as the creator", async () => {
    const { path } = await create(forged);
    expect(await cast.editor.get(path, { include: 'created_by,updated_by' })).toMatchObject({
      created_by_id: cast.author.id,
      updated_by_id: cast.author.id,
    });
  });

  it('follow a PATCH, and keep the creation', async () => {
    const { id, path, row } = await create();
    await cast.editor.patch(path, { name: randomUUID(), ...forged });
    const after = await stored(id);
    expect(after).toMatchObject({
      created_at: row.created_at,
      created_by_id: cast.author.id,
      updated_by_id: cast.editor.id,
    });
    expect(after.updated_at.getTime()).toBeGreaterThan(row.updated_at.getTime());
  });

  it('record a soft delete in all three fields, which takes the row out of every read', async () => {
    const { id, path } = await create();
    await cast.editor.delete(path);
    expect(await stored(id)).toMatchObject({
      is_deleted: true,
      deleted_at: expect.any(Date),
      deleted_by_id: cast.editor.id,
    });
    expectError(await cast.editor.send('GET', path), 404, 'not_found');
    expect((await cast.editor.all(list())).map((row) => row.id)).not.toContain(id);
  });
});
