// The real local stack with its demo, and a browser that fails a test on any console error or outside request.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startIssuer } from '../support/issuer.ts';
import { startStack } from '../support/stack.ts';

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--host-resolver-rules=MAP * 127.0.0.1',
];

export function launchBrowser() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || onPath.find(existsSync);
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM to its path');
  return chromium.launch({ executablePath, args: QUIET });
}

/** `environment` gives more settings for the stack, when it is about to start. */
export function useBrowser(environment = () => ({})) {
  const world = {};
  beforeAll(async () => {
    world.issuer = await startIssuer();
    [world.browser, world.stack] = await Promise.all([
      launchBrowser(),
      startStack({ demo: true, env: { ...world.issuer.environment(), ...environment() } }),
    ]);
    world.C = `/clients/${world.stack.settings.client_id}`;
    world.api = (path, body?) => world.stack.call(world.stack.settings.admin_token, path, body);
  });
  afterAll(() => Promise.all([world.browser?.close(), world.stack?.stop(), world.issuer?.stop()]));

  /** `refusals` are the statuses that the test provokes, which the browser logs by itself. */
  async function open(path: string, { token = world.stack.settings.admin_token, refusals = [], ...options } = {}) {
    const { api_url } = world.stack.settings;
    const context = await world.browser.newContext({
      baseURL: api_url,
      viewport: { width: 1360, height: 900 },
      ...options,
    });
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      const isProvoked = refusals.some((status) => message.text().includes(`responded with a status of ${status}`));
      if (message.type() === 'error' && !isProvoked) errors.push(message.text());
    });
    page.on(
      'request',
      (request) => /^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || errors.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(token ? `${path}#token=${token}` : path);
    return page;
  }
  return { world, open };
}

export async function settled(page) {
  await page.locator('h1').waitFor();
  await expect.poll(() => page.locator('.skeleton, [aria-busy=true]').count(), { timeout: 20_000 }).toBe(0);
}

export async function expectAccessible(page) {
  // Evaluated through the debugger, since the page's policy would refuse a script tag.
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
}

export const cellsOf = (table) =>
  table.locator('tbody tr').evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

export const eventually = (read) => expect.poll(read, { timeout: 20_000 });
