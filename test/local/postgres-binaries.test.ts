import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { installedBinaries, postgresBinaries } from '../../local/postgres/binaries.ts';
import { isRoot } from '../../local/postgres/run-as.ts';

// Not TMPDIR, which `nobody` may not reach.
const root = mkdtempSync('/tmp/sightline-binaries-');
chmodSync(root, 0o755);
afterAll(() => rmSync(root, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

/** A folder of programs that only tell their version. */
function installation(name: string, version: string, programs = ['postgres', 'initdb']) {
  const folder = join(root, name);
  mkdirSync(folder);
  chmodSync(folder, 0o755);
  for (const program of programs) {
    writeFileSync(join(folder, program), `#!/bin/sh\necho '${program} (PostgreSQL) ${version}'\n`);
    chmodSync(join(folder, program), 0o755);
  }
  return folder;
}

it("prefers a Postgres 17 on PATH to npm's copy", () => {
  const installed = installation('on path', '17.6 (Debian 17.6-0+deb13u1)');
  vi.stubEnv('PATH', `${join(root, 'missing')}:${installed}`);
  expect(postgresBinaries()).toBe(installed);
});

it('passes over other major versions, which could not open the data, and client tools without a server', () => {
  const others = [
    installation('older', '15.17'),
    installation('newer', '18.1'),
    installation('client', '17.6', ['initdb']),
  ];
  expect(installedBinaries(others)).toBeUndefined();
  const right = installation('right', '17.10');
  expect(installedBinaries([...others, right])).toBe(right);
});

it('passes over a folder that the user who runs Postgres cannot reach', () => {
  const folder = installation('private', '17.10');
  chmodSync(folder, 0o700);
  expect(installedBinaries([folder])).toBe(isRoot ? undefined : folder);
});
