import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { startStack } from '../support/stack.ts';

it("runs the README's tour, which ends as the README shows", { timeout: 180_000 }, async () => {
  const tour = readFileSync(join(PROJECT_ROOT, 'README.md'), 'utf8').split('## A tour')[1];
  const [, script, shown] = /```sh\n(.*?)```.*?```text\n(.*?)```/s.exec(tour);
  const stack = await startStack({ demo: true });
  onTestFinished(() => stack.stop());

  const env = {
    ...process.env,
    SIGHTLINE_DATA_DIR: stack.directory,
    SIGHTLINE_URL: '',
    SIGHTLINE_TOKEN: '',
    SIGHTLINE_STACK: '',
  };
  const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', script], { cwd: PROJECT_ROOT, env });
  expect(stderr).toBe('');
  expect(stdout.slice(-shown.length)).toBe(shown);
});
