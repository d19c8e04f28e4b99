// Reads a file that a user names, and says in plain words why it cannot be used.
import { isUtf8 } from 'node:buffer';
import { access, constants, readFile, stat } from 'node:fs/promises';

const MEGABYTE = 1_000_000;

const SYSTEM_PROBLEMS: Record<string, string> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'does not exist',
  EISDIR: 'is a folder, not a file',
  EACCES: 'cannot be read: permission denied',
  EPERM: 'cannot be read: permission denied',
};

const SIGNATURES: [start: string, problem: string][] = [
  ['PK\x03\x04', 'is a zip archive or a spreadsheet. If it is an archive, unpack it first'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first'],
  ['SQLite format 3', 'is a SQLite database, not an export'],
  ['\xff\xfe\0\0', 'is UTF-32 text. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'is UTF-32 text. Save it as UTF-8'],
];

function explainFor(path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw new Error(`${path} ${SYSTEM_PROBLEMS[error.code ?? ''] ?? `cannot be read: ${error.message}`}`);
  };
}

function checkSize(path: string, size: number, maxMegabytes: number): void {
  if (size <= maxMegabytes * MEGABYTE) return;
  throw new Error(`${path} is ${Math.ceil(size / MEGABYTE)} MB, and the limit is ${maxMegabytes} MB`);
}

/** For a file that will be streamed, whose size must be known beforehand. */
export async function readableSize(path: string, maxMegabytes: number): Promise<number> {
  const found = await stat(path).catch(explainFor(path));
  if (!found.isFile())
    throw new Error(`${path} ${found.isDirectory() ? SYSTEM_PROBLEMS.EISDIR : 'is not a plain file'}`);
  await access(path, constants.R_OK).catch(explainFor(path));
  checkSize(path, found.size, maxMegabytes);
  return found.size;
}

export async function readBytes(path: string, maxMegabytes: number): Promise<Buffer> {
  checkSize(path, (await stat(path).catch(explainFor(path))).size, maxMegabytes);
  const bytes = await readFile(path).catch(explainFor(path));
  // A pipe has no size until it has been read.
  checkSize(path, bytes.length, maxMegabytes);
  return bytes;
}

/** An export starts with an ASCII character, so a zero byte beside it marks UTF-16 as surely as a byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function whyNotJson(text: string, { message }: Error): string {
  if (!text) return 'is empty';
  if (text.includes('\0')) return 'is a binary file, not JSON or CSV';
  if (text.startsWith('<')) return 'is HTML or XML, not JSON or CSV';
  if (!/^[[{]/.test(text)) return 'is neither JSON nor CSV';
  const position = Number(/at position (\d+)/.exec(message)?.[1]);
  if (position >= text.length || message.includes('end of JSON input')) {
    return 'is cut short: its JSON stops in the middle. Export or copy it again';
  }
  return `is not valid JSON: ${message.replace(/\s+/g, ' ')}`;
}

function looksLikeCsv(start: string): boolean {
  return /^[^[{<]/.test(start) && /[,;\t|]/.test(start) && !start.includes('\0');
}

/** The content decides which it is, not the name. In CSV, bytes that are not UTF-8 become U+FFFD. */
export async function readJsonOrCsv(path: string, maxMegabytes: number): Promise<{ json: unknown } | { csv: string }> {
  const bytes = await readBytes(path, maxMegabytes);
  const head = bytes.toString('latin1', 0, 16);
  const signature = SIGNATURES.find(([start]) => head.startsWith(start));
  if (signature) throw new Error(`${path} ${signature[1]}`);

  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).trimEnd();
  if (looksLikeCsv(text.slice(0, 1000).trimStart())) return { csv: text };
  // A file that was cut inside a character is better told that it was cut.
  if (encoding === 'utf-8' && /[}\]]/.test(text.slice(-1)) && !isUtf8(bytes)) {
    throw new Error(`${path} is neither UTF-8 nor UTF-16. Save it as UTF-8`);
  }
  try {
    return { json: JSON.parse(text) };
  } catch (error) {
    throw new Error(`${path} ${whyNotJson(text.trimStart(), error as Error)}`);
  }
}
