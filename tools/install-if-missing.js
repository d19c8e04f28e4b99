// Plain JavaScript, because it runs on the machine's own Node before the pinned one is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

/**
 * @param {string} path
 * @returns {{ version?: string, dependencies?: Record<string, string>, devDependencies?: Record<string, string> }}
 */
function readManifest(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

const { dependencies, devDependencies } = readManifest('package.json');
// npm writes this file last, so an interrupted install lacks it.
const finished = existsSync(new URL('node_modules/.package-lock.json', root));
const current = Object.entries({ ...dependencies, ...devDependencies }).every(
  ([name, version]) => readManifest(`node_modules/${name}/package.json`).version === version,
);

if (!finished || !current) {
  console.error('Installing dependencies…');
  // Standard output stays free for the command that follows.
  const { status } = spawnSync('npm ci --include=dev --loglevel=error', {
    cwd: root,
    env: { ...process.env, SIGHTLINE_SKIP_PREPARE: '1' },
    shell: true,
    stdio: [0, 2, 2],
  });
  process.exit(status ?? 1);
}
