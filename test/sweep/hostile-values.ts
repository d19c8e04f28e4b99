// Values are JSON text, because JSON.stringify can write neither 1e400 nor a very deep list.
import fc from 'fast-check';

const quoted = (values: string[]) => values.map((value) => JSON.stringify(value));

/** Random, so that Postgres cannot compress it to fit an index entry. */
function noise(length: number, min: number, max: number) {
  return String.fromCodePoint(...fc.sample(fc.noBias(fc.integer({ min, max })), { seed: length, numRuns: length }));
}

/** What Postgres cannot hold. Wherever a schema lets one through, it is always sent. */
export const UNSTORABLE = [...quoted(['a\0b', 'a\ud800', '\udc00.test']), '2147483648', '1e400', '-1', '1.5'];

const TEXTS = quoted([
  ...['', ' ', '\u200b', '\u0301', '\r\nset-cookie: a=b', '%', '_', '\\', '%zz', "'; SELECT 1 --", '{"a",NULL}', '$1'],
  ...[
    '__proto__',
    'constructor',
    'toString',
    'NULL',
    'NaN',
    'infinity',
    ',',
    '=1+1',
    'AI',
    'Aİ',
    '.exe',
    '*.',
    '../..',
  ],
  ...['https://', 'https://[::', 'https://xn--.test/%00', 'a%00b.test', 'Factory', '+25:00', 'Etc/GMT-14', 'posix/UTC'],
  ...['00000000-0000-0000-0000-000000000000', 'FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF', 'x'.repeat(100_000)],
  ...[200, 254, 500, 1_024, 2_000].map((length) => noise(length, 0x4e00, 0x9fff)),
  noise(100, 0x20000, 0x2a6df),
  `a.test/${noise(490, 0x4e00, 0x9fff)}/*`,
  // These grow when their case is changed or they are normalised.
  ...['İ', 'ß', 'Ⱥ', 'ΐ', '\ufdfa', '\ufb2c'].map((character) => character.repeat(200)),
  noise(127, 0x1d160, 0x1d164),
]);

const TIMES = quoted([
  ...['0000-01-01', '1900-01-01', '2015-01-01', '2999-12-31', '9999-12-31', '2026-02-30', '-000001-01-01'],
  ...['0000-01-01T00:00:00Z', '1900-01-01T00:00:00+23:59', '2999-12-31T23:59:59-23:59', '9999-12-31T23:59:59Z'],
  ...['2016-12-31T23:59:60Z', '2998-01-01T00:00:00.999999999999Z', '+275760-09-13T00:00:00Z'],
]);

const NUMBERS = ['0', '-0', '-1e400', '1e-400', '1e21', '2147483647', '9007199254740991', '9223372036854775808'];

export const SCALARS = [...UNSTORABLE, ...TEXTS, ...TIMES, ...NUMBERS, 'null', 'true'];

export const STRUCTURES = [
  ...['[]', '{}', '[null]', '[[]]', '{"length":1e9}', '{"toString":1}', '{"a\\u0000":1}', '{"\\ud800":1}'],
  ...['{"__proto__":{"polluted":true}}', '{"constructor":{"prototype":{"polluted":true}}}', '{"constructor":null}'],
  `${'['.repeat(20_000)}${']'.repeat(20_000)}`,
  `${'{"a":'.repeat(20_000)}1${'}'.repeat(20_000)}`,
  `[${'0,'.repeat(5_000)}0]`,
];

export const PROTOTYPE_NAMES = [
  '__proto__',
  'constructor',
  'toString',
  'hasOwnProperty',
  '__proto__[polluted]',
  '\0',
  '',
];

export const HEADERS = {
  authorization: [
    '',
    'Bearer',
    'Bearer \0',
    'Bearer ..',
    'Bearer e30.e30.e30',
    'Bearer \ud800',
    `Bearer ${'x'.repeat(9_000)}`,
  ],
  'content-type': ['', ';', 'text/plain', 'application/json; charset=utf-16', 'application/\0+json', '__proto__'],
};

export const RAW_BODIES = ['{', '\0', '\ufeff{}', '{"a":1,}', '"', ' '].map((text) => Buffer.from(text));

export const CURSOR_KEYS = [
  '',
  'x',
  'a\0',
  '\ud800',
  'infinity',
  'now',
  '294277-01-01',
  '2026-01-01 00:00+99',
  '1e400',
  1e308,
  -1,
  1.5,
  null,
  [],
];

/** The value as a path or a query carries it. */
export const asText = (json: string): string => (json.startsWith('"') ? JSON.parse(json) : json);
