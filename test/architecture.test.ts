import { globSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, it } from 'vitest';
import { FUNCTION_NAMES } from '../functions/index.ts';
import { bundleFile, PROJECT_ROOT } from '../shared/paths.ts';

function importsOf(file: string) {
  const source = readFileSync(join(PROJECT_ROOT, file), 'utf8');
  const specifiers = source.matchAll(/(?:from |import\(|import )'(\.[^']+)'/g);
  return Array.from(specifiers, ([, specifier]) => normalize(join(dirname(file), specifier)));
}

const mayImport = {
  shared: () => ['shared/'],
  functions: (file) => ['shared/', file === 'functions/index.ts' ? 'functions/' : `functions/${file.split('/')[1]}/`],
  client: () => ['client/'],
  dashboard: () => ['dashboard/', 'client/'],
  infra: () => ['shared/', 'functions/', 'infra/'],
  tools: () => ['shared/', 'functions/', 'tools/', 'package.json'],
};

it.each(Object.keys(mayImport))('%s imports only from below', (layer) => {
  const files = globSync(`${layer}/**/*.{ts,tsx}`, { cwd: PROJECT_ROOT });
  const strays = files.flatMap((file) =>
    importsOf(file)
      .filter((target) => !mayImport[layer](file).some((prefix) => target.startsWith(prefix)))
      .map((target) => `${file} imports ${target}`),
  );
  expect(files).not.toEqual([]);
  expect(strays).toEqual([]);
});

it.each(FUNCTION_NAMES)('the %s bundle holds no code of tools, infra or another function', (name) => {
  const { sources } = JSON.parse(readFileSync(`${bundleFile(name)}.map`, 'utf8'));
  const paths = sources.map((source) => normalize(join('dist/functions', name, source)));
  const folders = paths.flatMap((path) => path.match(/^(tools|infra|functions\/[\w.-]+)/g) ?? []);
  expect([...new Set(folders)]).toEqual([`functions/${name}`]);
});
