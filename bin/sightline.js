#!/usr/bin/env node
// Plain JavaScript for Node 20. The CLI needs 24, so on an older one it runs on the copy that the package depends on.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cli = new URL('../dist/package/cli.js', import.meta.url);

if (Number.parseInt(process.versions.node, 10) >= 24) {
  await import(cli.href);
} else {
  const node = join(dirname(createRequire(import.meta.url).resolve('node/package.json')), 'bin', 'node');
  if (!existsSync(node)) {
    console.error("error: Sightline's own Node was not installed. Use Node 24, or allow the install script of `node`");
    process.exit(1);
  }
  const child = spawn(node, [fileURLToPath(cli), ...process.argv.slice(2)], { stdio: 'inherit' });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
    process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}
