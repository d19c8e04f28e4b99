import { text } from './fields.ts';

// Intl takes more than IANA's places: offsets, which know nothing of daylight saving; abbreviations, which mislead
// (its BST is Bangladesh, and Postgres's CET has no summer time); and retired names that agents would not know.
const NOT_A_PLACE = /^([^a-z]|(?!UTC|GMT)[a-z]{3}$|SystemV\/|US\/Pacific-New|Canada\/East-Saskatchewan)/i;

function resolve(name: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** Mends the case only: Intl would also turn Asia/Kolkata into its older name. */
function inProperCase(name: string): string {
  const resolved = resolve(name);
  return resolved?.toLowerCase() === name.toLowerCase() ? resolved : name;
}

export const timezone = text(64)
  .refine((name) => !NOT_A_PLACE.test(name) && resolve(name), 'must be an IANA time zone, such as Europe/Paris or UTC')
  .overwrite(inProperCase);
