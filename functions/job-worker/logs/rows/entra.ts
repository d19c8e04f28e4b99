// The rules that Entra's sign-ins follow in both their forms.
import { type Finding, skipped } from '../../evidence/findings.ts';
import { UnreadableLog } from '../unreadable.ts';
import { MACHINE, PLUMBING } from './reasons.ts';
import { signIn } from './sign-in.ts';
import { instantOf } from './time.ts';

export const NOT_INTERACTIVE = skipped('The sign-in was made in the background');

/** What Windows, Office and Entra sign in to by themselves, and the pages where people manage their own account. */
const PLUMBING_NAMES = [
  'Windows (Sign In|Search|Spotlight|Store.*|Azure .*|Defender ATP.*|Configuration Designer.*)',
  'Microsoft (Authentication Broker|App Access Panel|Account Controls.*|Application Command Service|Graph.*)',
  'Microsoft (Device Registration Client|Intune Enrollment|Invitation Acceptance Portal|password reset service)',
  'Microsoft (Activity Feed Service|Bing Search.*|Edge( .*)?|Office Licensing.*|Office 365 Portal|Substrate.*)',
  'Microsoft (Azure Active Directory Connect|Entra (Connect|AD Synchronization).*|Mobile Application Management)',
  'Microsoft (Teams AuthSvc|News Feed|Azure CLI|Azure PowerShell|Exchange REST API Based Powershell)',
  'My (Apps|Profile|Sign-?ins|Account|Access|Staff)',
  'Azure (Active Directory .*|AD .*|Multi-Factor Auth .*|MFA .*|ESTS Service)',
  'Office ?365 (Shell WCSS-Server|Shell SS-Server|Search Service|Client Admin)',
  'Office (Online (Core|Add-in|Augmentation Loop|Search|Print|Maker|Loki) SSO|UWP PWA|Shredding Service)',
  'Device Registration Service|Universal Store Native Client|Accounts Control UI|AADJ CSP|OCaaS .*|IrisSelectionFrontDoor',
];
const IS_PLUMBING = new RegExp(`^(${PLUMBING_NAMES.join('|')})$`, 'i');

/** The accounts that directory sync and bulk enrolment make for themselves. */
const SERVICE_ACCOUNT = /^(sync_.+_[\da-f]{12}|package_[\da-f-]{36}|adtoaadsyncserviceaccount\d*)@/i;
const OBJECT_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A sign-in that is known to be interactive and to have succeeded. */
export function entraSuccess(row: { time: string; app: string; login: string; name?: string }): Finding {
  if (!row.login || SERVICE_ACCOUNT.test(row.login)) return MACHINE;
  if (IS_PLUMBING.test(row.app)) return PLUMBING;
  // Entra shows an id where it may not show the name, as for a partner's technician.
  return signIn({ ...row, login: OBJECT_ID.test(row.login) ? '' : row.login, when: instantOf(row.time) });
}

const REPEATED = skipped('The row repeats an earlier one');
const REMEMBERED_SIGN_INS = 10_000;

/** Entra can list one sign-in several times, close together. */
export function withoutRepeats(): (id: string | undefined, finding: Finding) => Finding {
  const seen = new Set<string>();
  return (id, finding) => {
    if (!id || finding.type !== 'contact') return finding;
    const key = JSON.stringify([id, finding.app, finding.keys, finding.when]);
    if (seen.has(key)) return REPEATED;
    if (seen.size === REMEMBERED_SIGN_INS) seen.clear();
    if (key.length < 1000) seen.add(key);
    return finding;
  };
}

const REMEDY = 'Download the file whose name starts with InteractiveSignIns and has no AuthDetails in it';

export const notPeople = (): UnreadableLog =>
  new UnreadableLog(`The file holds the sign-ins of applications or managed identities, not of people. ${REMEDY}`);

export const onlySteps = (): UnreadableLog =>
  new UnreadableLog(`The file holds authentication details, which name no app. ${REMEDY}`);

/** The download page offers six files, and the columns of some are alike. */
export function refuseOtherSignIns(fileName: string): void {
  if (/(Application|MSI)SignIns[^/\\]*$/i.test(fileName)) throw notPeople();
  if (/AuthDetails[^/\\]*$/i.test(fileName)) throw onlySteps();
}
