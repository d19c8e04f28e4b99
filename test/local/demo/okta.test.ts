import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startStack } from '../../../local/stack.ts';

it("syncs the demo's connection from the stack's own mock, once asked to", { timeout: 180_000 }, async () => {
  const directory = mkdtempSync(join(tmpdir(), 'sightline-demo-okta-'));
  const stack = await startStack({ directory, demo: true });
  onTestFinished(async () => {
    await stack.stop();
    rmSync(directory, { recursive: true });
  });
  const { api_url, admin_token } = stack.settings;
  const api = async (path: string, method = 'GET') =>
    (await fetch(`${api_url}/v2${path}`, { method, headers: { authorization: `Bearer ${admin_token}` } })).json();
  const C = `/clients/${(await api('/clients?q=Dragon')).data[0].id}`;
  const people = async () =>
    (await api(`${C}/users`)).data.map((user) => [user.user_key, user.username, user.is_enabled]);
  const before = await people();
  const { data } = await api(`${C}/connections`);
  expect(data).toMatchObject([{ kind: 'okta', is_paused: true, last_sync_at: null }]);

  const job = await api(`${C}/connections/${data[0].id}/sync`, 'POST');
  await vi.waitFor(async () => expect((await api(`${C}/jobs/${job.id}`)).status).toBe('done'), 60_000);
  expect((await api(`${C}/connections/${data[0].id}`)).status).toBe('ok');
  expect((await api(`${C}/apps?q=Personio`)).data).toMatchObject([{ evidence: ['sign_in', 'grant'] }]);
  expect(await people()).toEqual(before);
});
