import { setFlagsFromString } from 'node:v8';

/**
 * A stream of short-lived rows makes V8 grow its young generation to Lambda's limit, which is over 250 MB of garbage.
 * Lambda sets that limit on the command line, so the growth is stopped from here, until the result is disposed of.
 */
export function smallYoungGeneration(): Disposable {
  setFlagsFromString('--semi-space-growth-factor=1');
  return { [Symbol.dispose]: () => setFlagsFromString('--semi-space-growth-factor=2') };
}
