import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FUNCTION_NAMES } from '../../functions/index.ts';
import { bundleDirectory, PROJECT_ROOT } from '../../shared/paths.ts';
import { bundle } from './bundle.ts';

const SOURCES = ['functions', 'shared', 'tools/build'];
const OUTPUT = join(PROJECT_ROOT, 'dist', 'functions');
const STAMP = join(OUTPUT, '.sources');

function fingerprint(): string {
  const files = SOURCES.flatMap((folder) =>
    readdirSync(join(PROJECT_ROOT, folder), { recursive: true, withFileTypes: true }),
  )
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash('sha256');
  for (const file of [...files.sort(), join(PROJECT_ROOT, 'package.json')])
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Makes the folders that CDK deploys and the local gateway runs, unless they already match the sources. */
export async function build(): Promise<void> {
  // An installed package comes built, and without sources.
  if (!existsSync(join(PROJECT_ROOT, 'functions'))) return;
  const sources = fingerprint();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === sources) return;
  mkdirSync(OUTPUT, { recursive: true });
  rmSync(STAMP, { force: true });
  await bundle(Object.fromEntries(FUNCTION_NAMES.map((name) => [name, `functions/${name}/handler.ts`])), OUTPUT);

  const migrations = join(bundleDirectory('maintenance'), 'migrations');
  rmSync(migrations, { recursive: true, force: true });
  cpSync(join(PROJECT_ROOT, 'shared/db/migrations'), migrations, { recursive: true });

  const { openApiDocument } = await import('./openapi.ts');
  writeFileSync(join(bundleDirectory('meta'), 'openapi.json'), JSON.stringify(openApiDocument()));
  writeFileSync(STAMP, sources);
}
