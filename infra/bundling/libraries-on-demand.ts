// Libraries that most requests never call get files of their own, which a cold start does not read.
import { basename, relative, sep } from 'node:path';
import type { Plugin } from 'esbuild';
import { PROJECT_ROOT } from '../../shared/paths.ts';

/** The name of each one's file, the path by which our code imports it, and the functions that it may import. */
const LIBRARIES = [
  { name: 'tldts', path: 'tldts', functions: ['parse', 'getDomain', 'getDomainWithoutSuffix'] },
  { name: 'jose', path: 'jose', functions: ['createRemoteJWKSet', 'jwtVerify'] },
  { name: 'csv-stringify', path: 'csv-stringify/sync', functions: ['stringify'] },
  { name: 'zod-compile', path: 'zod/v4/core', functions: ['compile'] },
];

const ENTRY = 'library-entry:';

function isOurs(importer: string): boolean {
  return ['functions', 'shared'].includes(relative(PROJECT_ROOT, importer).split(sep)[0] as string);
}

/** Gives our code stand-ins, which load the library when they are first called. */
export const librariesOnDemand: Plugin = {
  name: 'libraries-on-demand',
  setup(build) {
    for (const { name, path, functions } of LIBRARIES) {
      const namespace = `${name}-on-demand`;
      const standIn = (each: string): string =>
        `export const ${each} = (...args) => (library ??= require('./${name}.cjs')).${each}(...args);`;
      build.onResolve({ filter: new RegExp(`^${path}$`) }, ({ importer }) =>
        isOurs(importer) ? { path, namespace } : undefined,
      );
      build.onLoad({ filter: /./, namespace }, () => ({ contents: `let library; ${functions.map(standIn).join('')}` }));
      build.onResolve({ filter: /./, namespace }, (file) => ({ path: file.path, external: true }));
    }
    // An SDK client that our code imports on demand needs no stand-in.
    build.onResolve({ filter: /^@aws-sdk\/client-/ }, ({ kind, path, importer }) =>
      kind === 'dynamic-import' && isOurs(importer) ? { path: `./${basename(path)}.cjs`, external: true } : undefined,
    );
  },
};

/** The entry point that makes such a file, given as a bundle requires it. */
export function entryOfLibrary(file: string): string {
  const name = basename(file, '.cjs');
  return name.startsWith('client-') ? `@aws-sdk/${name}` : ENTRY + name;
}

/** Provides those entry points. Each exports only what is listed, so that the rest of its library is left out. */
export const libraryEntries: Plugin = {
  name: 'library-entries',
  setup(build) {
    build.onResolve({ filter: new RegExp(`^${ENTRY}`) }, ({ path }) => ({ path, namespace: 'entry' }));
    for (const { name, path, functions } of LIBRARIES) {
      build.onLoad({ filter: new RegExp(`:${name}$`), namespace: 'entry' }, () => ({
        contents: `export { ${functions} } from '${path}';`,
        resolveDir: PROJECT_ROOT,
      }));
    }
  },
};
