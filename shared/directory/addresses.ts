// The addresses and logins in a row's cells.
import { userKey } from '../usage/people.ts';

/** Ingest looks for each signal under every key of its person, so their number is bounded. */
export const MAX_ALIASES = 50;

/** Every computer has some of these, so they are nobody's alias. */
const COMMON_LOGINS = /^(admin|administra(tor|dor|teur)|root|user|guest|owner|test|default|system|none|unknown)$/;

export const isAddress = (text: string): boolean => /^[^\s@]+@[^\s@]+$/.test(text);

/** A login without a domain, which two people can have. */
export const isBareLogin = (key: string): boolean => !/[@\\]/.test(key);

/** This also keeps a footer such as "12 users" from becoming a person. */
export const isOneWord = (key: string): boolean => /[\p{L}\d]/u.test(key) && (!/[ ,;]/.test(key) || key.includes('\\'));

/** Entra names the guest ann@example.com `ann_example.com#EXT#@tenant.onmicrosoft.com`. */
export function guestAddress(key: string): string | undefined {
  const [, mailbox, domain] = /^([^@]+)_([^_@#]+\.[^_@#]+)#ext#@/.exec(key) ?? [];
  return mailbox && `${mailbox}@${domain}`;
}

/** The mail addresses in a list such as `SMTP:a@example.com+x500:/o=Org+smtp:b@example.com`, or a JSON one. */
export function listedAddresses(cell: string): string[] {
  return cell
    .split(/[+,;|\s"'[{](?=[a-z][a-z\d]{1,5}:)/i)
    .map((item) => item.replace(/^(smtp|mailto):/i, ''))
    .filter((item) => !/^[a-z][a-z\d]{1,5}:/i.test(item))
    .flatMap((item) => item.split(/[\s,;|"[\]{}<>]|\+(?<=@[^@+]*\+)/))
    .map((item) => item.replace(/^'|'$/g, ''))
    .filter(isAddress);
}

/** Sightline's own files list aliases of any kind, as JSON. */
export function ownAliases(cell: string): string[] {
  try {
    const list: unknown = JSON.parse(cell);
    if (Array.isArray(list)) return list.filter((item) => typeof item === 'string');
  } catch {
    // Someone has typed the list.
  }
  return listedAddresses(cell);
}

/** Those of the texts that can be keys, spelled as keys. */
export function asKeys(texts: string[]): string[] {
  const usable = texts.filter((text) => isOneWord(text) && !/[\p{Cc}\ufffd]/u.test(text));
  return [...new Set(usable.flatMap((text) => userKey.safeParse(text).data ?? []))];
}

/** A person's other keys, with the surest first. */
export function aliasesOf(key: string, keys: string[]): string[] {
  const all = new Set([key, ...keys].flatMap((each) => [each, guestAddress(each) ?? each]));
  all.delete(key);
  const { sure = [], bare = [] } = Object.groupBy(all, (each) => (isBareLogin(each) ? 'bare' : 'sure'));
  return [...sure, ...bare.filter((login) => !COMMON_LOGINS.test(login))];
}
