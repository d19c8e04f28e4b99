// How a function becomes one file. A cold start parses all of it, so this is about what to leave out.
import { basename, dirname, join, relative, sep } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { PROJECT_ROOT } from '../../shared/paths.ts';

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
  // Names stay, so that a logged stack frame says where it is. The map beside the file gives the line.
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

const SUFFIXES_FILE = './tldts.cjs';

/** The list of public suffixes is a fifth of a bundle, and most requests ask it nothing. It gets a file of its own. */
const suffixesOnDemand: Plugin = {
  name: 'suffixes-on-demand',
  setup(build) {
    const stub = (name: string): string =>
      `export const ${name} = (...args) => require('${SUFFIXES_FILE}').${name}(...args);`;
    build.onResolve({ filter: /^tldts$/ }, () => ({ path: 'tldts', namespace: 'on-demand' }));
    build.onResolve({ filter: /^\.\/tldts\.cjs$/ }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /^tldts$/, namespace: 'on-demand' }, () => ({
      contents: ['parse', 'getDomain', 'getDomainWithoutSuffix'].map(stub).join('\n'),
    }));
  },
};

/** Leaves an SDK client that our code imports on demand to a file of its own, which a cold start never reads. */
function onDemandClients(found: Record<string, string>): Plugin {
  return {
    name: 'on-demand-clients',
    setup: (build) =>
      build.onResolve({ filter: /^@aws-sdk\/client-/ }, ({ kind, path, importer }) => {
        const [folder, functionName] = relative(PROJECT_ROOT, importer).split(sep);
        if (kind !== 'dynamic-import' || folder !== 'functions') return undefined;
        found[`${functionName}/${basename(path)}`] = path;
        return { path: `./${basename(path)}.cjs`, external: true };
      }),
  };
}

/** Bundles each entry, given from the project's root, as `<outdir>/<its name>/index.cjs`. */
export async function bundle(entries: Record<string, string>, outdir: string): Promise<void> {
  const esbuild = await import('esbuild');
  const apart: Record<string, string> = {};
  const entryPoints = Object.entries(entries).map(([name, file]) => ({ in: file, out: `${name}/index` }));
  const { metafile } = await esbuild.build({
    ...OPTIONS,
    entryPoints,
    outdir,
    metafile: true,
    plugins: [withoutUnused, httpOnDemand, suffixesOnDemand, onDemandClients(apart)],
  });
  for (const [file, { imports }] of Object.entries(metafile.outputs)) {
    if (imports.some(({ path }) => path === SUFFIXES_FILE)) apart[`${basename(dirname(file))}/tldts`] = 'tldts';
  }
  await esbuild.build({ ...OPTIONS, entryPoints: apart, outdir });
}
