import { expect, it } from 'vitest';
import { expectError } from '../../support/api.ts';
import { useDatabase } from '../../support/database.ts';
import { useIssuer } from '../../support/issuer.ts';
import { newCatalogApp, newTenant, report } from '../../support/tenants.ts';

const { asOwner } = useDatabase();
const { newStaff } = useIssuer();

async function discover(count = 1) {
  const tenant = await newTenant();
  const names = Array.from({ length: count }, (_, n) => `Tool ${n}`);
  for (const name of names) await newCatalogApp(tenant.admin, name);
  await tenant.importUsage(names.map((name) => report('ann', '2025-03-10', name)));
  const ids = (await tenant.admin.all(`${tenant.C}/apps`)).map(({ id }) => id);
  return { ...tenant, ids, app: `${tenant.C}/apps/${ids[0]}` };
}

it('records discovery, real changes and notes, which outlast the renaming and removal of their actor', async () => {
  const { admin, C, ids, app } = await discover();
  const person = await newStaff(admin, 'technician');
  await person.post(`${C}/apps/approvals/remove`, { app_ids: ids });
  await person.post(`${C}/apps/approvals`, { app_ids: ids });
  await admin.patch(app, { is_approved: true, is_favorite: true });
  expect((await admin.get(app, { include: 'approved_by' })).approved_by_id).toBe(person.id);
  const note = await person.post(`${app}/history/notes`, { comment: '<b>Wait</b>\nfor sign-off' });
  await person.patch(app, { is_approved: false });

  const actor = { id: person.id, display_name: 'The technician' };
  const events = await admin.all(`${app}/history`);
  expect(events).toMatchObject([
    { event_type: 'approval_status_changed', actor, metadata: { is_approved: false }, comment: null },
    { ...note, event_type: 'note_added', actor, comment: '<b>Wait</b>\nfor sign-off', metadata: null },
    { event_type: 'approval_status_changed', actor, metadata: { is_approved: true }, message: 'approved this app' },
    { event_type: 'app_created', actor: null, message: 'App was discovered in your account' },
  ]);
  await admin.patch(`/partner-users/${person.id}`, { display_name: 'Another name' });
  expect(await admin.all(`${app}/history`)).toEqual(events);
  await admin.delete(`/partner-users/${person.id}`);
  expect(await admin.all(`${app}/history`)).toEqual(events);
});

it('refuses a blank or overlong note', async () => {
  const { admin, app } = await discover();
  for (const comment of [' ', 'x'.repeat(5001)]) {
    expectError(await admin.send('POST', `${app}/history/notes`, { comment }), 400, 'invalid_request', /comment/);
  }
});

it('pages across 500 events with one timestamp, in either order', async () => {
  const { admin, client, ids, app } = await discover();
  const [discovery] = await admin.all(`${app}/history`);
  const notes = await asOwner(
    `INSERT INTO app_history (client_id, app_id, event_type, comment, created_at)
     SELECT $1, $2, 'note_added', n, '2025-03-10T12:00:00.123456Z' FROM generate_series(1, 500) n RETURNING id`,
    [client.id, ids[0]],
  );
  const oldestFirst = [...notes.map(({ id }) => id).sort(), discovery.id];
  const paged = async (query) => (await admin.all(`${app}/history`, query)).map(({ id }) => id);
  expect(await paged({ page_size: 37 })).toEqual(oldestFirst.toReversed());
  expect(await paged({ page_size: 100, sort_order: 'asc' })).toEqual(oldestFirst);
});

it('appends one event for each app when overlapping bulk calls and PATCHes approve at once', async () => {
  const { admin, C, ids } = await discover(8);
  const sets = [ids, ids.toReversed(), ids.slice(2), ids.slice(0, 6).reverse()];
  await Promise.all(
    sets.flatMap((app_ids) => [
      admin.post(`${C}/apps/approvals`, { app_ids }),
      admin.patch(`${C}/apps/${app_ids[0]}`, { is_approved: true }),
      admin.post(`${C}/apps/favorites`, { app_ids }),
    ]),
  );
  for (const id of ids) {
    const events = await admin.all(`${C}/apps/${id}/history`);
    expect(events.map(({ event_type }) => event_type)).toEqual(['approval_status_changed', 'app_created']);
  }
});

it("keeps events alternating, and ending in the app's state, when approvals and removals race", async () => {
  const { admin, C, ids } = await discover(4);
  await Promise.all(
    Array.from({ length: 12 }, (_, n) => [
      admin.post(`${C}/apps/approvals${n % 2 ? '/remove' : ''}`, { app_ids: n % 3 ? ids : ids.toReversed() }),
      admin.patch(`${C}/apps/${ids[n % 4]}`, { is_approved: n % 3 === 0 }),
    ]).flat(),
  );
  for (const { id, is_approved } of await admin.all(`${C}/apps`)) {
    const [, ...changes] = await admin.all(`${C}/apps/${id}/history`, { sort_order: 'asc' });
    const states = changes.map(({ metadata }) => metadata.is_approved);
    expect(states).toEqual(states.map((_, n) => n % 2 === 0));
    expect(states.at(-1)).toBe(is_approved);
  }
});

it("cannot be changed, even by the database's owner", async () => {
  for (const change of ["UPDATE app_history SET comment = 'x'", 'DELETE FROM app_history', 'TRUNCATE app_history']) {
    await expect(asOwner(change)).rejects.toThrow('app_history is append-only');
  }
});
