import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Text } from './unpack.ts';

export const MAX_LINE_BYTES = 256 * 1024;

/** Stands for a line that is over the limit. No format can read it, so it counts as damaged. */
const OVERLONG = '\0';
const [LF, CR] = [10, 13];

/** Each line is decoded by itself: a part of a longer string, such as a host, would keep all of it in memory. */
function decode(bytes: Buffer, start: number, end: number): string {
  if (end - start > MAX_LINE_BYTES) return OVERLONG;
  const line = bytes.toString('utf8', start, end);
  const isLegacy = line.includes('\ufffd') && !isUtf8(bytes.subarray(start, end));
  // Files that were joined have a byte-order mark in the middle.
  return (isLegacy ? iconv.decode(bytes.subarray(start, end), 'windows-1252') : line).replace(/^\ufeff+/, '');
}

function add(lines: string[], line: string): void {
  let end = line.length;
  while (line.charCodeAt(end - 1) === CR) end--;
  // Old Windows tools end a file with Ctrl-Z.
  if (line.trim() && line !== '\x1a') lines.push(line.slice(0, end));
}

/** The lines that are not blank, in batches. */
export async function* linesOf({ head, blocks }: Text): AsyncGenerator<string[]> {
  const ending = head.split('\r').length > 2 * head.split('\n').length ? CR : LF;
  let rest: Buffer = Buffer.alloc(0);
  for await (const block of blocks) {
    const bytes = Buffer.concat([rest, block]);
    const lines: string[] = [];
    let start = 0;
    for (let end = bytes.indexOf(ending, rest.length); end >= 0; end = bytes.indexOf(ending, start)) {
      add(lines, decode(bytes, start, end));
      start = end + 1;
    }
    // Of an overlong line, just enough is kept to know that it is one.
    rest = bytes.subarray(start, start + MAX_LINE_BYTES + 1);
    if (lines.length > 0) yield lines;
  }
  const last: string[] = [];
  add(last, decode(rest, 0, rest.length));
  yield last;
}
