// Text from outside, made fit to keep.
import { isOneWord } from '../../../shared/directory/addresses.ts';
import { userKey } from '../../../shared/usage/people.ts';

/** A copy. A slice of a larger string would keep all of that string in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** At most 200 storable characters, or nothing if none are left. */
export function tidyName(text: string | undefined): string | undefined {
  return (
    text
      ?.replace(/[\p{Cc}\s]+/gu, ' ')
      .trim()
      .slice(0, 200)
      .trim()
      .toWellFormed() || undefined
  );
}

/** Windows names a computer's own account `PC$` or `host/pc.example.com`. */
export function isMachineAccount(login: string): boolean {
  return /\$(@|$)|^host\/|^nt authority\\/i.test(login.trim());
}

/** The login as a user's key, if it can be one. */
export function keyOf(login: string): string | undefined {
  const key = /[\p{Cc}\ufffd]/u.test(login) ? undefined : userKey.safeParse(login).data;
  return key && isOneWord(key) ? key : undefined;
}
