// Making every endpoint's schemas is a quarter of a cold start, and an instance may only ever serve one endpoint.
import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import type { Plugin } from 'esbuild';
import type { Endpoint } from '../../shared/http/endpoint.ts';

/** For each thing that the file's own imports export, alone or in a list: the code that gets it. */
async function waysToImported(file: string): Promise<Map<unknown, string>> {
  const ways = new Map<unknown, string>();
  for (const [path] of (await readFile(file, 'utf8')).matchAll(/(?<= from ')\.[^']+/g)) {
    const exported: Record<string, unknown> = await import(new URL(path, pathToFileURL(file)).href);
    for (const [name, value] of Object.entries(exported)) {
      const way = `require('${path}').${name}`;
      if (Array.isArray(value)) for (const [at, item] of value.entries()) ways.set(item, `${way}[${at}]`);
      else ways.set(value, way);
    }
  }
  return ways;
}

/** Replaces a function's list of endpoints by one of `DeferredEndpoint`s, unless the list's file declares any itself. */
export const endpointsOnDemand: Plugin = {
  name: 'endpoints-on-demand',
  setup: (build) =>
    build.onLoad({ filter: /functions[/\\][^/\\]+[/\\]routes\.ts$/ }, async ({ path: file }) => {
      const { endpoints }: { endpoints: Endpoint[] } = await import(pathToFileURL(file).href);
      const ways = await waysToImported(file);
      if (!endpoints.every((endpoint) => ways.has(endpoint))) return undefined;
      const deferred = endpoints.map((endpoint) => {
        const { method, path, deprecated } = endpoint;
        return `{ ...${JSON.stringify({ method, path, deprecated })}, load: () => ${ways.get(endpoint)} }`;
      });
      return { contents: `export const endpoints = [${deferred.join(',\n')}];` };
    }),
};
