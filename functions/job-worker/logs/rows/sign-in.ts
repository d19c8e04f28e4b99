import { type Finding, skipped } from '../../evidence/findings.ts';
import { isMachineAccount } from '../../evidence/text.ts';
import { inOrder } from './names.ts';
import { BAD_TIME, MACHINE } from './reasons.ts';

const NO_APP = skipped('The row names no app');

/** A successful sign-in. With no login, it still shows that the app is in use. */
export function signIn(row: { when: number | undefined; app: string; login: string; name?: string }): Finding {
  const { when, app, login, name } = row;
  if (isMachineAccount(login)) return MACHINE;
  if (when === undefined) return BAD_TIME;
  if (!app) return NO_APP;
  const who = login && { keys: [login.toLowerCase()], name: inOrder(name) };
  return { type: 'contact', evidence: 'sign_in', app: { name: app }, when, ...who };
}
