// What each type of alert is called, how urgent it is, and where it is dealt with.
import type { Schemas } from '../../../client/index.ts';

export type Alert = Schemas['Alert'];

/** The most urgent first. */
export const KINDS = {
  'leaver.active': { name: 'Leaver still active', tone: 'bad' },
  'app.prohibited_used': { name: 'Prohibited app', tone: 'bad' },
  'grant.sensitive': { name: 'Access to mail or files', tone: 'bad' },
  'connection.failed': { name: 'Connection failed', tone: 'warn' },
  'collection.stopped': { name: 'Collection stopped', tone: 'warn' },
  'license.renewal_near': { name: 'Renewal near', tone: 'warn' },
  'app.ai_discovered': { name: 'New AI tool', tone: 'warn' },
  'app.discovered': { name: 'New app', tone: 'plain' },
} as const;

export type AlertType = keyof typeof KINDS;
export const TYPES = Object.keys(KINDS) as AlertType[];

/** A summary is as urgent as the most urgent of its facts. A type that is newer than this page has none. */
function leadingType({ type, summary }: Alert): AlertType | undefined {
  return TYPES.find((known) => known === type || summary?.counts[known]);
}

export function kindOf(alert: Alert): { name: string; tone: 'bad' | 'warn' | 'plain' } {
  const type = leadingType(alert);
  const kind = type ? KINDS[type] : ({ name: alert.type, tone: 'plain' } as const);
  return alert.summary ? { ...kind, name: 'Summary' } : kind;
}

export function byUrgency(a: Alert, b: Alert): number {
  const rank = (alert: Alert): number => TYPES.indexOf(leadingType(alert) ?? 'app.discovered');
  return rank(a) - rank(b) || b.created_at.localeCompare(a.created_at);
}

export interface Step {
  label: string;
  href: string;
}

/** Where to go about an alert, the best place first. */
export function stepsOf({ id, type, client, app, user, summary }: Alert): [Step, ...Step[]] {
  if (summary) return [{ label: 'See what was found', href: `/alerts?summary=${id}` }];
  const home = `/clients/${client.id}`;
  const toApp = (label: string): Step[] => (app ? [{ label, href: `${home}/apps/${app.id}` }] : []);
  const toPerson = user ? [{ label: 'See the person', href: `${home}/people/${user.id}` }] : [];
  const byType: Record<string, Step[]> = {
    'leaver.active': [...toPerson, ...toApp('See the app')],
    'app.prohibited_used': [...toApp('See who uses it'), ...toPerson],
    'grant.sensitive': [
      ...(app ? toApp('See its grants') : [{ label: 'See the grants', href: `${home}/grants?reach=sensitive` }]),
      ...toPerson,
    ],
    'connection.failed': [{ label: 'Mend the connection', href: `${home}/sources` }],
    'collection.stopped': [{ label: 'Check the sources', href: `${home}/sources` }],
    'license.renewal_near': toApp('Check the seats'),
  };
  const [first = { label: 'See the client', href: home }, ...others] = byType[type] ?? toApp('Decide on it');
  return [first, ...others];
}
