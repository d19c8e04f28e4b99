// Microsoft Graph's signIn records, which the Entra admin center also downloads.
import type { Finding } from '../../evidence/findings.ts';
import type { JsonFormat } from '../format.ts';
import { entraSuccess, NOT_INTERACTIVE, refuseOtherSignIns, withoutRepeats } from '../rows/entra.ts';
import { isRecord, recordOf, textOf } from '../rows/json.ts';
import { DAMAGED, FAILED, MACHINE } from '../rows/reasons.ts';

export function entraSignIn(record: unknown): Finding {
  if (!isRecord(record)) return DAMAGED;
  const errorCode = textOf(recordOf(record.status).errorCode);
  if (!errorCode) return DAMAGED;
  const kinds = [record.signInEventTypes].flat();
  if (kinds.includes('servicePrincipal') || kinds.includes('managedIdentity')) return MACHINE;
  const isBackground = kinds.includes('nonInteractiveUser') || record.isInteractive === false;
  if (isBackground && !kinds.includes('interactiveUser')) return NOT_INTERACTIVE;
  if (errorCode !== '0') return FAILED;
  return entraSuccess({
    time: textOf(record.createdDateTime),
    app: textOf(record.appDisplayName),
    login: textOf(record.userPrincipalName),
    name: textOf(record.userDisplayName),
  });
}

export const entraSignInsJson: JsonFormat = {
  name: 'entra-sign-ins-json',
  title: 'Microsoft Entra sign-ins (JSON)',
  recognises: (record) => 'createdDateTime' in record && 'appDisplayName' in record && 'status' in record,
  open({ fileName }) {
    refuseOtherSignIns(fileName);
    const once = withoutRepeats();
    return { read: (record) => once(textOf(recordOf(record).id), entraSignIn(record)) };
  },
};
