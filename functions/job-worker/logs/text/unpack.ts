// From a file's bytes to its text in UTF-8, whether or not it is compressed.
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { UnreadableLog } from '../unreadable.ts';
import { peek } from './peek.ts';

export const MAX_LOG_BYTES = 5 * 1024 ** 3;
const BLOCK_BYTES = 64 * 1024;

export interface Text {
  /** The first block, to tell the file's kind by. */
  head: string;
  blocks: AsyncIterable<Buffer>;
}

const GZIP = '\x1f\x8b';

const SIGNATURES: [start: RegExp, problem: string][] = [
  [/^PK[^ -~]{2}/, 'is a zip archive or an .xlsx workbook. Unzip it, or save it as "CSV UTF-8"'],
  [/^\xd0\xcf.\xe0/, 'is an .xls workbook. Save it as "CSV UTF-8"'],
  [/^%PDF/, 'is a PDF. Export the log as CSV or JSON'],
  [/^.{257}ustar[\0 ]/s, 'is a tar archive. Unpack it, and import the files in it'],
  [/^(BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\(\xb5\/\xfd|Rar!)/, 'is compressed, but not with gzip. Unpack it first'],
];

const MARKS: [start: RegExp, encoding: string][] = [
  [/^\xff\xfe\0\0/, 'utf-32le'],
  [/^\0\0\xfe\xff/, 'utf-32be'],
  [/^(\xff\xfe|([^\0]\0){4})/, 'utf-16le'],
  [/^(\xfe\xff|(\0[^\0]){4})/, 'utf-16be'],
];

/** Small blocks keep batches small, however the bytes arrive. */
async function* inBlocks(bytes: AsyncIterable<Uint8Array>, maxBytes: number): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const chunk of bytes) {
    total += chunk.length;
    if (total > maxBytes)
      throw new UnreadableLog(`The file is over the limit of ${MAX_LOG_BYTES / 1024 ** 3} GB unzipped. Split it`);
    const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let at = 0; at < buffer.length; at += BLOCK_BYTES) yield buffer.subarray(at, at + BLOCK_BYTES);
  }
}

async function* gunzip(blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    // A failure of either stream reaches the loop that reads the last.
    yield* pipeline(Readable.from(blocks), createGunzip({ chunkSize: BLOCK_BYTES }), () => {});
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    throw new UnreadableLog('The gzip file is cut short or damaged. Download it again');
  }
}

async function* toUtf8(blocks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = iconv.getDecoder(encoding);
  let half = '';
  for await (const block of blocks) {
    const text = half + decoder.write(block);
    // A block can end between the two halves of a character.
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield Buffer.from(text.slice(0, text.length - half.length));
  }
}

async function withHead(stream: AsyncIterable<Buffer>): Promise<Text> {
  const { first, all } = await peek(stream, BLOCK_BYTES);
  return { head: Buffer.concat(first).toString('latin1', 0, BLOCK_BYTES), blocks: all };
}

export async function unpack(bytes: AsyncIterable<Uint8Array>, maxBytes = MAX_LOG_BYTES): Promise<Text> {
  let text = await withHead(inBlocks(bytes, maxBytes));
  // A server can compress a .gz file once more as it sends it.
  for (let layer = 0; layer < 2 && text.head.startsWith(GZIP); layer++)
    text = await withHead(inBlocks(gunzip(text.blocks), maxBytes));

  const problem = SIGNATURES.find(([start]) => start.test(text.head))?.[1];
  if (problem) throw new UnreadableLog(`The file ${problem}`);
  const encoding = MARKS.find(([start]) => start.test(text.head))?.[1];
  return encoding ? withHead(toUtf8(text.blocks, encoding)) : text;
}
