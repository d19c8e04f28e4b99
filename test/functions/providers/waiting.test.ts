// What depends on the clock, with a third party that is a plain function.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { sendPatiently } from '../../../functions/job-worker/providers/http/retry.ts';
import { PROVIDERS } from '../../../functions/job-worker/providers/index.ts';
import { OutOfTime } from '../../../functions/job-worker/sync/provider.ts';
import { MockMicrosoft } from '../../../tools/mock-providers/microsoft.ts';
import { graphSignIn, graphUser } from '../../../tools/mock-providers/microsoft-records.ts';

const NOW = Date.parse('2026-03-02T09:00:00Z');
beforeEach(() => void vi.useFakeTimers({ now: NOW, toFake: ['Date', 'setTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** Gives the milliseconds after which the request got through. */
async function waitAfter(answers, until = Infinity) {
  const send = async () => ({ status: 200, headers: {}, body: Buffer.alloc(0), ...answers.shift() });
  const sent = sendPatiently({ provider: 'Okta', send, until }, { method: 'GET', url: 'https://mock.example' });
  await Promise.all([sent, vi.runAllTimersAsync()]);
  return Date.now() - NOW;
}

it.each([
  [429, { 'retry-after': '7' }, 7_000],
  [503, { 'retry-after': 'Mon, 02 Mar 2026 09:00:20 GMT' }, 20_000],
  [429, { 'x-rate-limit-reset': `${NOW / 1_000 + 40}` }, 40_000],
  [429, { 'x-rate-limit-reset': `${NOW / 1_000 - 30}`, date: 'Mon, 02 Mar 2026 08:59:00 GMT' }, 30_000],
])('waits as long as a %i with %o asks', async (status, headers, ms) => {
  expect(await waitAfter([{ status, headers }])).toBe(ms);
});

it('outlasts a minute of throttling that names no wait', async () => {
  expect(await waitAfter(Array(8).fill({ status: 429 }))).toBeGreaterThan(60_000);
});

it('gives up on a wait of hours, and hands over at its deadline', async () => {
  const throttled = (seconds: number) => [{ status: 429, headers: { 'retry-after': `${seconds}` } }];
  await expect(waitAfter(throttled(7_200))).rejects.toThrow('Okta is limiting requests');
  await expect(waitAfter(throttled(60), NOW + 5_000)).rejects.toThrow(OutOfTime);
  expect(Date.now()).toBe(NOW + 5_000);
});

it("takes up Microsoft's sign-ins at the page where the last worker ran out of time", async () => {
  const mock = Object.assign(new MockMicrosoft(), { maxPageSize: 1, users: [graphUser('ann@example.com')] });
  const apps = ['A', 'B', 'C', 'D', 'E'];
  mock.signIns = apps.map((app, at) => graphSignIn(mock.users[0], app, NOW - at * 60_000));
  const send = async ({ method, url, body, credential }) => {
    vi.setSystemTime(Date.now() + 1_000);
    const answer = mock.respond({ method, url: new URL(url), body, authorization: credential?.authorization });
    return { status: answer.status, headers: {}, body: Buffer.from(JSON.stringify(answer.body)) };
  };
  const found = [];
  const context = {
    sink: { add: (finding) => found.push(finding.app.name) },
    saveCursor: async (cursor) => void Object.assign(context, { cursor: structuredClone(cursor) }),
  };
  const work = () => {
    const part = PROVIDERS.microsoft(mock.settings, send).find(({ name }) => name === 'sign_ins');
    return part.run({ ...context, until: Date.now() + 5_000 });
  };
  await expect(work()).rejects.toThrow(OutOfTime);
  expect(await work()).toEqual({ cursor: { readThrough: NOW + 2_000 } });
  expect(found).toEqual(apps);
});
