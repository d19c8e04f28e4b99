// An alert in words. They hold users' text as it is, so whatever shows them must keep them plain.
import type { Alert, AlertRow, AlertType } from './alert.ts';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function describeSummary({ counts }: NonNullable<Alert['summary']>): string {
  const of = (type: AlertType): number => counts[type] ?? 0;
  const [aiTools, grants, leavers] = [of('app.ai_discovered'), of('grant.sensitive'), of('leaver.active')];
  const apps = of('app.discovered') + aiTools;
  const parts = [
    apps > 0 && `${counted(apps, 'new app')}${aiTools > 0 ? ` (${counted(aiTools, 'AI tool')})` : ''}`,
    grants > 0 && `${counted(grants, 'grant')} of access to mail or files`,
    leavers > 0 && `${counted(leavers, 'leaver')} still active`,
  ].filter((part) => part !== false);
  return parts.length > 0
    ? `Found ${new Intl.ListFormat('en-GB').format(parts)}`
    : 'What this summed up has been erased';
}

function describeGrant({ user, details }: AlertRow): string {
  const reach = [details.reaches_mail && 'mail', details.reaches_files && 'files'].filter(Boolean).join(' and ');
  return user
    ? `${user.username} gave ${details.app_name} access to their ${reach}`
    : `${details.app_name} was given access to ${reach} for the whole organisation`;
}

function messageOf(alert: AlertRow): string {
  const { summary, user, details } = alert;
  if (summary) return describeSummary(summary);
  const app = alert.app?.canonical_name;
  const messages: Record<AlertType, string> = {
    'app.discovered': `A new app was found: ${app}`,
    'app.ai_discovered': `A new AI tool was found: ${app}`,
    'app.prohibited_used': `${app} is prohibited, and was used${user ? ` by ${user.username}` : ''} on ${details.date}`,
    'grant.sensitive': describeGrant(alert),
    'leaver.active': `${user?.username} is disabled, but used ${app} on ${details.date}`,
    'license.renewal_near': `${app} renews on ${details.date}`,
    'collection.stopped': `No device has reported since ${details.date}`,
    'connection.failed': `The ${details.provider} connection failed: ${details.error}`,
  };
  return messages[alert.type as AlertType];
}

export function withMessage(alert: AlertRow): Alert {
  return { ...alert, message: messageOf(alert) };
}
