import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { dnsRow } from '../support/logs.ts';
import { startStack } from '../support/stack.ts';
import { runCli, scratchFolder } from './harness.ts';

let stack: Awaited<ReturnType<typeof startStack>>;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

const LOG = [
  dnsRow('2026-03-02', 'ann@example.com', 'app.slack.com'),
  dnsRow('2026-03-02', 'ann@example.com', 'chatgpt.com', 'Blocked'),
  dnsRow('2026-03-03', 'LT-ZOË', 'zoom.us'),
].join('');

async function newImporter() {
  const { token, clientId } = await stack.newClient();
  const env = { SIGHTLINE_URL: stack.settings.api_url, SIGHTLINE_TOKEN: token };
  const folder = scratchFolder();
  return {
    folder,
    run: (...args) => runCli(['import', 'log', ...args, '--client', clientId], env),
    list: async (name) => (await stack.call(token, `/clients/${clientId}/${name}`)).data,
    file(name, content) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
}

it('previews a log, and imports it with a map that Excel saved', async () => {
  const { run, list, file } = await newImporter();
  const log = file('dns.csv', LOG);
  const preview = await run(log, '--dry-run');
  expect(preview).toMatchObject({ code: 0, stderr: '' });
  expect(preview.stdout).toMatch(
    /Counted: 1 of 3 rows.*Slack +1.*Not counted: 1 row.*blocked.*No person: 1 row.*LT-ZOË +1.*--map.*dry run/s,
  );
  expect(await list('users')).toEqual([]);

  const map = file('map.csv', Buffer.from('\ufeffDevice\tUser\r\nLT-ZOË\tzoe@example.com\r\n', 'utf16le'));
  const { code, stdout } = await run(log, '--map', map);
  expect(code).toBe(0);
  expect(stdout).toContain('Counted: 2 of 3 rows, from 2026-03-02 to 2026-03-03.');
  expect(stdout).toContain(`/usage-sources/${(await list('usage-sources'))[0].id}`);
  expect(await list('users')).toHaveLength(2);
});

it("imports a day's 144 files, and fails for the one among them that it cannot read", async () => {
  const { run, list, file } = await newImporter();
  const day = Array.from({ length: 144 }, (_, at) => file(`${at}.csv.gz`, gzipSync(LOG)));
  const { code, stdout, stderr } = await run(...day, file('empty.csv', ''));
  expect({ code, stderr }).toEqual({ code: 1, stderr: 'error: empty.csv: The file is empty\n' });
  expect(stdout).toMatch(/Read 144 files as .*Umbrella.*: 432 rows/);
  expect(await list('usage-sources')).toHaveLength(1);
});

it('says what is wrong, and starts no job for what it can see itself', async () => {
  const { run, list, file, folder } = await newImporter();
  const log = file('dns.csv', LOG);
  for (const [args, problem] of [
    [[join(folder, 'absent.csv')], 'absent.csv does not exist'],
    [[folder], 'is a folder'],
    [[log, '--year', '26'], 'It must be a year'],
    [[log, '--timezone', 'CET'], '--timezone must be an IANA time zone'],
    [[log, '--map', file('map.csv', 'LT-1\n')], 'map.csv must have two columns'],
  ]) {
    expect(await run(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining(problem) });
  }
  expect(await list('jobs')).toEqual([]);
  expect(await run(file('notes.txt', 'Buy milk'))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/notes\.txt: .*known.*Okta/),
  });
});
