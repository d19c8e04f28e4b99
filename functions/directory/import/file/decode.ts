// From a file's bytes to its text, or to the reason why that cannot be done safely.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { unreadable } from '../../../../shared/directory/unreadable.ts';
import { invalidParameter } from '../../../../shared/errors.ts';

const SIGNATURES: [start: string, problem: string][] = [
  ['\xd0\xcf\x11\xe0', 'is an old .xls workbook. In the spreadsheet, save it as .xlsx or "CSV UTF-8"'],
  ['\x1f\x8b', 'is compressed with gzip. Unpack it first'],
  ['%PDF', 'is a PDF, not CSV'],
];

const MARKS: [start: string, encoding: string][] = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

/** What other code pages, and UTF-8 mixed with one, look like when they are read as Windows-1252. */
const MISREAD = [
  /\ufffd/,
  /[À-ÿ]{4}|Ã[\u00a0-¿]/,
  /\p{Ll}[À-ÖØ-ÞŠŽŸŒ]\p{Ll}|\p{Ll}{2}[À-ÖØ-ÞŠŽŸŒ]/u,
  /\p{L}[‚ƒ„†‡ˆ‰‹‘˜›¡-¦¨©«¬¯±³µ¶¸¹¼-¿×÷]|[ƒ†‡ˆ‰˜£¥¯³¹¼-¾]\p{L}/u,
];

/** A header is mostly ASCII, so in UTF-16 every other byte of it is zero. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) < head.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function refuseOtherFormats(text: string): void {
  const start = text.trimStart().slice(0, 200);
  if (!start) throw unreadable('is empty');
  if (start.replace(/[^\p{Cc}]|\s/gu, '').length > start.length / 20) throw unreadable('is binary, not CSV');
  if (/^<[?!a-z]/i.test(start))
    throw unreadable('is HTML or XML, not CSV. If a spreadsheet opens it, save it as "CSV UTF-8"');
  if (/^(\[\s*)?\{\s*"/.test(start)) throw unreadable('is JSON, not CSV');
}

function refuseMisreading(text: string): void {
  const line = text.split('\n').findIndex((each) => MISREAD.some((sign) => sign.test(each))) + 1;
  if (line === 0) return;
  throw unreadable(
    `is not UTF-8, and row ${line} does not look like Windows-1252. Save it as "CSV UTF-8", or name its encoding, ` +
      'such as windows-1252, windows-1250, windows-1251 or macintosh',
  );
}

/** A byte-order mark outranks the `encoding` that the caller names. Every line of the text ends in \n. */
export function decode(bytes: Buffer, named?: string): { text: string; encoding: string } {
  if (named && !iconv.encodingExists(named)) throw invalidParameter('encoding', 'is not a known encoding');
  const head = bytes.toString('latin1', 0, 8);
  const signature = SIGNATURES.find(([start]) => head.startsWith(start));
  // Excel wraps an encrypted .xlsx in the container of an .xls.
  if (signature && bytes.includes('EncryptedPackage', 0, 'utf16le'))
    throw unreadable('is an encrypted workbook. Save a copy without its password or sensitivity label');
  if (signature) throw unreadable(signature[1]);

  const known =
    MARKS.find(([start]) => head.startsWith(start))?.[1] ??
    named ??
    (bytes.length > 0 ? unmarkedUtf16(bytes.subarray(0, 64)) : undefined) ??
    (isUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = known ?? 'windows-1252';
  // Files that were joined have a mark in the middle, and old Windows tools end a file with Ctrl-Z.
  const text = iconv
    .decode(bytes, encoding)
    .replaceAll('\ufeff', '')
    .replaceAll('\x1a', '')
    .replace(/\r{0,2}\n|\r/g, '\n');
  refuseOtherFormats(text);
  if (!known) refuseMisreading(text);
  return { text, encoding };
}
