// An API bundle's names and lines mean nothing, so the map beside it is asked. Node's own support for source maps would
// read it at every cold start.
import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';

let map: SourceMap | undefined;

/** A stack frame as its source file, line and column. One that is not in this bundle stays as it is. */
export function frameInSource(frame: string): string {
  const bundle = join(import.meta.dirname, 'index.cjs');
  const [line, column] = frame.split(`${bundle}:`)[1]?.match(/\d+/g) ?? [];
  if (!column || !existsSync(`${bundle}.map`)) return frame;
  map ??= new SourceMap(JSON.parse(readFileSync(`${bundle}.map`, 'utf8')));
  const origin = map.findOrigin(Number(line), Number(column));
  if (!('fileName' in origin)) return frame;
  return `at ${origin.fileName.replaceAll('../', '')}:${origin.lineNumber}:${origin.columnNumber}`;
}
