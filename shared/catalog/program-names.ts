// Looser readings of a program's name. They are only looked up: a signal keeps its spelling, which hashes depend on.
import { fileName } from './signals.ts';

const ARCHITECTURE = /x86[_-]64|x64|x86|amd64|arm64|aarch64|i[36]86|win(?:32|64)|(?:32|64)[ -]?bit/.source;
const YEAR = /20[0-3]\d(?:\.\d+)*/.source;
const DOTTED_VERSION = /v?\d{1,3}(?:\.\d+)+/.source;

/** What may follow a name without making it another product's. The first that fits is taken off. */
const ENDINGS = [
  /\.(?:appimage|desktop|helper)$/,
  new RegExp(` ?\\((?:${ARCHITECTURE}|${YEAR}|${DOTTED_VERSION}|arm|intel|apple silicon|universal|beta)\\)$`),
  new RegExp(`[ ._-](?:${ARCHITECTURE})$`),
  new RegExp(`[ _-](?:r?${YEAR}[ab]?|${DOTTED_VERSION}|v\\d{1,2})$`),
  // Unity's builds, and previews of a numbered release.
  /[ _-]\d{1,4}\.\d+\.\d+[abfp]\d+$/,
  /(?<=\d)[ _-](?:eap|lts|beta|preview|rc)(?: ?\d{1,2})?$| eap$/,
  // A larger number is part of a name: Sage 50, Fusion 360, Windows 365.
  /[ _-][1-3]?\d$/,
  new RegExp(`(?<=[a-z+])(?:${YEAR}|\\d{1,2}(?:\\.\\d+)+|[_-]?64|32)$`),
  /(?<=^adobe .+) (?:cc|cs\d)$/,
];

const MAX_ENDINGS = 5;
/** What is left of "X 2" or "go64" could be anything. */
const MIN_LENGTH = 3;

/** Without direction marks, zero-width characters and trade mark signs, and with ordinary spaces. */
function visible(name: string): string {
  return /^[ -~]*$/.test(name) ? name : fileName(name.replace(/[\p{Cf}\u00ae\u2122]/gu, '').replace(/\s+/g, ' '));
}

function withoutEnding(name: string): string | undefined {
  const ending = ENDINGS.find((each) => each.test(name));
  return ending && name.replace(ending, '').replace(/[ _-]+$/, '');
}

/** The name itself, and then ever looser readings of it. */
export function readingsOf(name: string): string[] {
  const readings = new Set([name]);
  let reading = visible(name);
  readings.add(reading);
  for (let count = 0; count < MAX_ENDINGS; count++) {
    reading = withoutEnding(reading) ?? '';
    if (reading.length < MIN_LENGTH) break;
    readings.add(reading);
  }
  return [...readings];
}
