import { type KeyedHash, shortHash } from '../../../shared/usage/keyed-hash.ts';
import { type Report, signalTexts } from './report.ts';

/**
 * A report's signal under the key that was sent, which is where 0.1.0's code looks while a deploy runs, and then under
 * the person's other keys. With the key in the hash, nobody's signals can be compared with another's.
 */
export type HashesOf = (report: Report, keys: string[]) => string[];

/** Hashes under the keys that were sent at once, since that needs nothing but the client's own key. */
export function signalHashes(hash: KeyedHash, reports: Report[]): HashesOf {
  const texts = new Map(
    [...new Set(reports.map(({ signal }) => signal))].map((signal) => [signal, signalTexts(signal)]),
  );
  const under = (key: string, { signal }: Report): string[] =>
    (texts.get(signal) as string[]).map((text) => shortHash(hash('signal', key, text)));
  const asSent = new Map(reports.map((report) => [report, under(report.user_key, report)]));
  return (report, keys) => {
    let hashes = asSent.get(report) as string[];
    for (const key of keys) if (key !== report.user_key) hashes = hashes.concat(under(key, report));
    return hashes;
  };
}
