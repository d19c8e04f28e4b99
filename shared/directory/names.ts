// People's names: turning "Last, First" round, and telling whether two could be one person's.

/** What follows a comma in a name that is already in order. */
const SUFFIX = /^(jr|sr|ii|iii|iv|phd|md|mba|cpa|esq|inc|llc|ltd|gmbh|sa|bv)$/i;

/** "Müller, Zoë" as "Zoë Müller". Undefined for a name of another form. */
export function turnedRound(name: string): string | undefined {
  const [, last, first, note = ''] = /^([\p{L}\p{M}'’. -]+), ?([\p{L}\p{M}'’. -]+?)( \(.*\))?$/u.exec(name) ?? [];
  return last && first && !SUFFIX.test(first.replaceAll('.', '')) ? `${first} ${last.trim()}${note}` : undefined;
}

function wordsOf(name: string): string[] {
  const folded = name.toLowerCase().normalize('NFKD').replace(/\p{M}/gu, '');
  return folded.match(/[\p{L}\d]+/gu) ?? [];
}

/** Whether they differ only in case, accents, order or a middle name. */
export function namesAgree(one: string, other: string): boolean {
  const [some, others] = [new Set(wordsOf(one)), new Set(wordsOf(other))];
  return some.isSubsetOf(others) || others.isSubsetOf(some);
}

/** A marriage or a nickname leaves a word as it was. Where each is a first name alone, Ann and Annie are one word. */
export function namesShareWord(one: string, other: string): boolean {
  const [some, others] = [wordsOf(one), wordsOf(other)];
  if (some.length > 1 || others.length > 1) return some.some((word) => others.includes(word));
  return `${some}`.startsWith(`${others}`) || `${others}`.startsWith(`${some}`);
}
