import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { API_FUNCTIONS, FUNCTION_NAMES } from '../../functions/index.ts';
import { bundleDirectory, bundleFile, PROJECT_ROOT } from '../../shared/paths.ts';
import { bundle, shortenNames } from './bundle.ts';
import { buildDashboard } from './dashboard.ts';
import { writeLogos } from './logos.ts';
import { writeDocsPage } from './openapi/docs-page.ts';

const OUTPUT = join(PROJECT_ROOT, 'dist');

function fingerprint(folders: string[]): string {
  const files = [...folders, 'infra/bundling']
    .flatMap((folder) => readdirSync(join(PROJECT_ROOT, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash('sha256');
  for (const file of [...files.sort(), join(PROJECT_ROOT, 'package.json')])
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

async function unlessCurrent(name: string, folders: string[], make: () => Promise<void>): Promise<void> {
  const [stamp, sources] = [join(OUTPUT, `.${name}-sources`), fingerprint(folders)];
  if (existsSync(join(OUTPUT, name)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === sources) return;
  mkdirSync(OUTPUT, { recursive: true });
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, sources);
}

async function buildFunctions(): Promise<void> {
  const handlers = FUNCTION_NAMES.map((name) => [name, `functions/${name}/handler.ts`]);
  await bundle(Object.fromEntries(handlers), join(OUTPUT, 'functions'));
  // Nobody waits for the others, and Lambda logs their stack traces as they are.
  await shortenNames(Object.keys(API_FUNCTIONS).map((name) => bundleFile(name)));

  for (const folder of ['migrations', 'routines']) {
    const copy = join(bundleDirectory('maintenance'), folder);
    rmSync(copy, { recursive: true, force: true });
    cpSync(join(PROJECT_ROOT, 'shared/db', folder), copy, { recursive: true });
  }

  const { openApiDocument } = await import('./openapi/document.ts');
  writeFileSync(join(bundleDirectory('meta'), 'openapi.json'), JSON.stringify(openApiDocument()));
  writeDocsPage(bundleDirectory('meta'));
  await writeLogos(join(bundleDirectory('meta'), 'logos'));
}

/** Makes the folders that CDK deploys and the local stack runs, unless they already match the sources. */
export async function build(): Promise<void> {
  // An installed package comes built, and without sources.
  if (!existsSync(join(PROJECT_ROOT, 'functions'))) return;
  await Promise.all([
    unlessCurrent('functions', ['functions', 'shared'], buildFunctions),
    unlessCurrent('dashboard', ['dashboard', 'client'], buildDashboard),
  ]);
}
