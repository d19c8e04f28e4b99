// How a function becomes one file. A cold start parses all of it, so this is about what to leave out.
import { basename, dirname, join } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { endpointsOnDemand } from './endpoints-on-demand.ts';
import { entryOfLibrary, librariesOnDemand, libraryEntries } from './libraries-on-demand.ts';

const OPTIONS: BuildOptions = {
  absWorkingDir: PROJECT_ROOT,
  bundle: true,
  platform: 'node',
  target: 'node24',
  // CommonJS starts faster, since importing a built-in as a module loads all that it could export.
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  // As require(), since import() cannot see the exports of a minified CommonJS file.
  supported: { 'dynamic-import': false },
  mainFields: ['module', 'main'],
  minifySyntax: true,
  minifyWhitespace: true,
  sourcemap: 'linked',
  sourcesContent: false,
  external: ['pg-native'],
  define: { 'import.meta.dirname': '__dirname', 'import.meta.url': '__filename' },
  logLevel: 'error',
};

/** X-Ray's patchers, which the tracer is told not to use, and its support for EC2, ECS and its own sampling service. */
const UNUSED_XRAY =
  /aws-xray-sdk-core.*[/\\](patchers[/\\]\w+|plugins[/\\]\w+|attributes[/\\]aws|default_sampler)\.js$/;

const withoutUnused: Plugin = {
  name: 'without-unused',
  setup(build) {
    build.onLoad({ filter: UNUSED_XRAY }, () => ({ contents: 'module.exports = {}' }));
    build.onResolve({ filter: /^cls-hooked\b/ }, () => ({ path: join(PROJECT_ROOT, 'shared/http/trace-context.ts') }));
    // node-pg-migrate's loader of migrations written in code. Ours are SQL, and it would make a cache folder on import.
    build.onLoad({ filter: /jiti[/\\]lib[/\\]jiti\.mjs$/ }, () => ({ contents: 'export function createJiti() {}' }));
  },
};

/** Loading Node's HTTP stack is a tenth of a cold start. middy wants one table of it, and the tracer only patches it. */
const httpOnDemand: Plugin = {
  name: 'http-on-demand',
  setup(build) {
    build.onResolve({ filter: /^node:https?$/ }, ({ importer }) =>
      /@middy|@aws-lambda-powertools/.test(importer) ? { path: 'http', namespace: 'on-demand' } : undefined,
    );
    build.onLoad({ filter: /^http$/, namespace: 'on-demand' }, () => ({
      contents: "module.exports = { get STATUS_CODES() { return require('node:http').STATUS_CODES } }",
    }));
  },
};

/** Bundles each entry, given from the project's root, as `<outdir>/<its name>/index.cjs`. */
export async function bundle(entries: Record<string, string>, outdir: string): Promise<void> {
  const esbuild = await import('esbuild');
  const entryPoints = Object.entries(entries).map(([name, file]) => ({ in: file, out: `${name}/index` }));
  const { metafile } = await esbuild.build({
    ...OPTIONS,
    entryPoints,
    outdir,
    metafile: true,
    plugins: [withoutUnused, httpOnDemand, endpointsOnDemand, librariesOnDemand],
  });
  const libraries: Record<string, string> = {};
  for (const [file, { imports }] of Object.entries(metafile.outputs)) {
    for (const { path } of imports.filter((each) => each.path.endsWith('.cjs'))) {
      libraries[`${basename(dirname(file))}/${basename(path, '.cjs')}`] = entryOfLibrary(path);
    }
  }
  await esbuild.build({ ...OPTIONS, entryPoints: libraries, outdir, plugins: [libraryEntries] });
}

/** The dead code in which import() finds a CommonJS file's exports. A second pass would drop esbuild's own. */
const EXPORTS_FOR_IMPORT = '0&&(module.exports={handler});';

/**
 * Makes bundles quicker to parse. It is a pass of its own because, while bundling, esbuild would also wrap each module
 * in an arrow function, which V8 is slow to skip.
 */
export async function shortenNames(files: string[]): Promise<void> {
  const esbuild = await import('esbuild');
  for (const file of files) {
    const inPlace = { entryPoints: [file], outfile: file, allowOverwrite: true, bundle: false, external: undefined };
    await esbuild.build({ ...OPTIONS, ...inPlace, minifyIdentifiers: true, footer: { js: EXPORTS_FOR_IMPORT } });
  }
}
