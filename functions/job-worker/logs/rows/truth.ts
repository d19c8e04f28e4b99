/** A spreadsheet rewrites True and False in its own language. Undefined for any other word. */
export function truthOf(cell = ''): boolean | undefined {
  if (/^(true|yes|1|wahr|ja|vrai|oui|verdadero|s[ií]|verdadeiro|sim|vero|waar)$/i.test(cell)) return true;
  return /^(false|no|0|falsch|nein|faux|non|falso|n[aã]o|onwaar|nee)$/i.test(cell) ? false : undefined;
}
