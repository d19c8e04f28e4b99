// Activities from Google's Reports API, of the applications `token` (OAuth) and `saml`.
import { type Finding, skipped } from '../../evidence/findings.ts';
import type { JsonFormat } from '../format.ts';
import { isRecord, recordOf, recordsOf, textOf } from '../rows/json.ts';
import { DAMAGED, FAILED, MACHINE, NOT_A_SIGN_IN, PLUMBING } from '../rows/reasons.ts';
import { signIn } from '../rows/sign-in.ts';
import { instantOf } from '../rows/time.ts';

/** A browser or a phone asks for a token whenever someone adds their account to it. */
const OWN_APPS =
  /^(Google (Chrome.*|Play .*|APIs Explorer|Cloud (SDK|Shell)|Auth Library|Credential Provider.*)|Chrome( ?OS)?|Chromium|Android( device)?|iOS( Account Manager)?|macOS|OS X|Google)$/i;

const NOT_COUNTED = new Map([
  ['activity', skipped('The app called Google by itself')],
  ['revoke', skipped('Access was withdrawn')],
  ['deny', FAILED],
  ['request', FAILED],
  ['login_failure', FAILED],
]);

/** The console's download follows the same rules. */
export function googleEvent(event: string, row: { when: number | undefined; app: string; login: string }): Finding {
  if (event !== 'authorize' && event !== 'login_success') return NOT_COUNTED.get(event) ?? NOT_A_SIGN_IN;
  if (/\.gserviceaccount\.com$/i.test(row.login)) return MACHINE;
  return OWN_APPS.test(row.app) ? PLUMBING : signIn(row);
}

export function googleActivity(item: unknown): Finding {
  if (!isRecord(item)) return DAMAGED;
  const [id, actor] = [recordOf(item.id), recordOf(item.actor)];
  // Signing in to Google itself is also called login_success.
  if (!['token', 'saml', ''].includes(textOf(id.applicationName))) return NOT_A_SIGN_IN;
  if (actor.callerType === 'KEY') return MACHINE;
  const findings = recordsOf(item.events).map((event) => {
    const parameter = (name: string): string =>
      textOf(recordsOf(event.parameters).find((each) => each.name === name)?.value);
    return googleEvent(textOf(event.name), {
      when: instantOf(textOf(id.time)),
      app: parameter('app_name') || parameter('application_name'),
      login: textOf(actor.email),
    });
  });
  return findings.find(({ type }) => type === 'contact') ?? findings[0] ?? DAMAGED;
}

export const googleActivities: JsonFormat = {
  name: 'google-activities',
  title: 'Google Workspace OAuth or SAML activities (JSON)',
  recognises: (record) => 'events' in record && ['token', 'saml'].includes(textOf(recordOf(record.id).applicationName)),
  open: () => ({ read: googleActivity }),
};
