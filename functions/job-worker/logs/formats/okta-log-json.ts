// Events of Okta's System Log, as its API gives them.
import type { Finding } from '../../evidence/findings.ts';
import type { JsonFormat } from '../format.ts';
import { isRecord, recordOf, recordsOf, textOf } from '../rows/json.ts';
import { DAMAGED, FAILED, MACHINE, NOT_A_SIGN_IN, PLUMBING } from '../rows/reasons.ts';
import { signIn } from '../rows/sign-in.ts';
import { instantOf } from '../rows/time.ts';

const OWN_APPS = /^(Okta\b|saasure$)/i;

export function oktaEvent(event: unknown): Finding {
  if (!isRecord(event) || !textOf(event.eventType)) return DAMAGED;
  if (event.eventType !== 'user.authentication.sso') return NOT_A_SIGN_IN;
  if (textOf(recordOf(event.outcome).result).toUpperCase() !== 'SUCCESS') return FAILED;
  const actor = recordOf(event.actor);
  if (textOf(actor.type).toLowerCase() !== 'user') return MACHINE;
  const target = recordsOf(event.target).find(({ type }) => type === 'AppInstance');
  // The display name is that of the integration, such as "OpenID Connect Client".
  const [label, integration] = [textOf(target?.alternateId), textOf(target?.displayName)];
  const app = label && label !== 'unknown' ? label : integration;
  if (OWN_APPS.test(app)) return PLUMBING;
  const login = textOf(actor.alternateId);
  return signIn({
    when: instantOf(textOf(event.published)),
    app,
    login: login === 'unknown' ? '' : login,
    name: textOf(actor.displayName),
  });
}

export const oktaLogJson: JsonFormat = {
  name: 'okta-log-json',
  title: 'Okta System Log (JSON)',
  recognises: (record) => 'eventType' in record && 'published' in record && 'actor' in record,
  open: () => ({ read: oktaEvent }),
};
