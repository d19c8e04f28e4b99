// The records of a JSON file: one a line, an array, pages of an API, or objects one after another.
import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { isRecord } from '../rows/json.ts';
import { UnreadableLog } from '../unreadable.ts';
import { linesOf } from './lines.ts';
import type { Text } from './unpack.ts';

export const MAX_RECORD_BYTES = 1024 * 1024;
const MAX_DEPTH = 100;
const BOM = '\xef\xbb\xbf';

/** A time in nanoseconds is kept as text. As a number it is rounded, which can move it into the next day. */
const LONG_INTEGER = /^\d{17,}$/;

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(digits: string): number {
    return LONG_INTEGER.test(digits) ? (digits as unknown as number) : Number(digits);
  }
}

function exactly(_key: string, value: unknown, { source = '' }: { source?: string } = {}): unknown {
  return LONG_INTEGER.test(source) ? source : value;
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line, /":\s*\d{17}/.test(line) ? exactly : undefined);
  } catch {
    return undefined;
  }
}

/** Google leaves `items` out of an empty page. */
function unwrap(value: unknown): unknown[] {
  if (!isRecord(value)) return [value];
  const list = value.value ?? value.items;
  if (Array.isArray(list)) return list;
  return value.kind === 'admin#reports#activities' ? [] : [value];
}

async function* lineRecords(text: Text): AsyncGenerator<unknown[]> {
  for await (const lines of linesOf(text)) yield lines.flatMap((line) => unwrap(parseLine(line)));
}

async function* documentRecords({ blocks }: Text, path: string): AsyncGenerator<unknown[]> {
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ paths: [path], keepStack: false, separator: '' });
  let records: unknown[] = [];
  let [count, depth, bytesInRecord] = [0, 0, 0];
  const broken = (): UnreadableLog =>
    new UnreadableLog(`The JSON is cut short or damaged after ${count} records. Download it again`);

  tokenizer.onToken = (token) => {
    if (token.token === TokenType.LEFT_BRACE || token.token === TokenType.LEFT_BRACKET) depth++;
    if (token.token === TokenType.RIGHT_BRACE || token.token === TokenType.RIGHT_BRACKET) depth--;
    if (depth > MAX_DEPTH) throw broken();
    parser.write(token);
  };
  parser.onValue = ({ value }) => {
    for (const record of unwrap(value)) records.push(record);
    count++;
    bytesInRecord = 0;
  };

  const decoder = new TextDecoder();
  for await (const block of blocks) {
    try {
      // The tokenizer would stop at a byte that is not UTF-8. The decoder replaces it, and drops a byte-order mark.
      tokenizer.write(decoder.decode(block, { stream: true }));
    } catch {
      throw broken();
    }
    bytesInRecord += block.length;
    if (bytesInRecord > MAX_RECORD_BYTES)
      throw new UnreadableLog(`JSON record ${count + 1} is over the limit of ${MAX_RECORD_BYTES / 1024 ** 2} MB`);
    yield records;
    records = [];
  }
  if (depth > 0) throw broken();
}

/** Undefined if the text is not JSON. In a file of lines, a damaged record is undefined. */
export function jsonRecords(text: Text): AsyncIterable<unknown[]> | undefined {
  const head = text.head.replace(BOM, '').trimStart();
  if (/^\[\s*[{\]]/.test(head)) return documentRecords(text, '$.*');
  const list = /^\{[^{[]*"(value|items)"\s*:\s*\[/.exec(head)?.[1];
  if (list) return documentRecords(text, `$.${list}.*`);
  if (head.split(/[\r\n]+/, 50).some((line) => line.startsWith('{') && parseLine(line))) return lineRecords(text);
  return /^\{\s*"/.test(head) ? documentRecords(text, '$') : undefined;
}
