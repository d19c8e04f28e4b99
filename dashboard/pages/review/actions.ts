// What the client should do, in order: urgent risks, savings by size, decisions, and what would let us see more.
import { count, day, plural } from '../../format.ts';
import { reachOf } from './access.ts';
import type { ReviewedApp } from './apps.ts';
import type { Findings } from './findings.ts';
import type { Renewal, Subscription } from './savings.ts';

export interface Action {
  /** Unique in a review. */
  id: string;
  kind: 'risk' | 'saving' | 'decision' | 'gap';
  title: string;
  reason: string;
  monthlyCents?: number | null;
}

/** Until the next review. */
const RENEWS_SOON_DAYS = 92;
const NAMED = 5;

const isSoon = ({ daysLeft }: Renewal): boolean => daysLeft >= 0 && daysLeft <= RENEWS_SOON_DAYS;

function named(rows: { name: string }[]): string {
  const names = rows.slice(0, NAMED).map(({ name }) => name);
  return new Intl.ListFormat('en').format(rows.length > NAMED ? [...names, `${rows.length - NAMED} more`] : names);
}

const usedBy = ({ people }: ReviewedApp): string =>
  people > 0 ? `${plural(people, 'person', 'people')} used it` : 'it was reached from your network';

function* risks({ apps, access }: Findings): Generator<Omit<Action, 'kind'>> {
  for (const app of apps?.filter(({ standing }) => standing === 'prohibited') ?? []) {
    yield {
      id: `stop ${app.id}`,
      title: `Stop the use of ${app.name}`,
      reason: `It is prohibited, and ${usedBy(app)}.`,
    };
  }
  for (const app of access?.filter(({ standing }) => standing !== 'approved') ?? []) {
    const isProhibited = app.standing === 'prohibited';
    const givers = app.isForEveryone
      ? 'for the whole organisation'
      : `by ${plural(app.people.length, 'person', 'people')}`;
    yield {
      id: `access ${app.id}`,
      title: `${isProhibited ? 'Withdraw' : 'Confirm or withdraw'} the access of ${app.name} to ${reachOf(app)}`,
      reason: `It is ${isProhibited ? 'prohibited' : 'not approved'}, and was given access ${givers}.`,
    };
  }
}

function whoseSeats({ leavers, unused, unassigned, holders }: Subscription): string {
  const parts = [
    leavers.length > 0 && `${count(leavers.length)} held by ${leavers.length === 1 ? 'a leaver' : 'leavers'}`,
    unused.length > 0 && `${count(unused.length)} not used`,
    unassigned > 0 && `${count(unassigned)} ${holders > 0 ? 'given to nobody' : 'that nobody is using'}`,
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

function* savings({ subscriptions, renewals }: Findings): Generator<Omit<Action, 'kind'>> {
  for (const row of subscriptions.filter(({ reclaimable }) => reclaimable > 0)) {
    const renewal = renewals.find((each) => each.id === row.id && isSoon(each));
    yield {
      id: `reclaim ${row.id}`,
      title: `Give up ${plural(row.reclaimable, 'seat')} of ${row.name}`,
      reason: `${whoseSeats(row)}${renewal ? ` It renews on ${day(renewal.date)}.` : ''}`,
      monthlyCents: row.monthlyCents,
    };
  }
}

function* decisions({ apps, subscriptions, renewals }: Findings): Generator<Omit<Action, 'kind'>> {
  const unapproved = apps?.filter(({ standing }) => standing === 'unapproved') ?? [];
  const [ai, others] = [unapproved.filter((app) => app.isAi), unapproved.filter((app) => !app.isAi)];
  if (ai.length > 0) {
    const reason = `What people type into an AI tool can leave the company: ${named(ai)}.`;
    yield { id: 'ai', title: `Approve or prohibit ${plural(ai.length, 'AI tool')}`, reason };
  }
  for (const { id, name, over } of subscriptions.filter((row) => row.over > 0)) {
    const reason = `${plural(over, 'more person', 'more people')} used it than you have seats for.`;
    yield { id: `over ${id}`, title: `Check that you have enough seats of ${name}`, reason };
  }
  for (const { id, name, date } of renewals.filter((row) => isSoon(row) && !row.subscription?.reclaimable)) {
    yield { id: `renew ${id}`, title: `Decide whether to renew ${name}`, reason: `It renews on ${day(date)}.` };
  }
  if (others.length > 0) {
    const reason = `In use without approval: ${named(others)}.`;
    yield {
      id: 'unapproved',
      title: `Approve or prohibit ${plural(others.length, ai.length > 0 ? 'other app' : 'app')}`,
      reason,
    };
  }
}

function* gaps({ facts, access, subscriptions }: Findings): Generator<Omit<Action, 'kind'>> {
  const { observed_people, total_people } = facts.now.overview;
  if (observed_people === 0) {
    const reason = 'Nobody’s computer was measured in this period, so some apps and unused seats may be missed.';
    yield { id: 'measure', title: 'Let us measure use on your computers', reason };
  } else if (observed_people < total_people) {
    const title = `Extend measuring to ${plural(total_people - observed_people, 'more person', 'more people')}`;
    yield { id: 'measure', title, reason: 'Their computers were not measured, so some of their apps may be missed.' };
  }
  if (!access) {
    const reason = 'That shows which outside apps can reach your mail and files.';
    yield { id: 'connect', title: 'Let us check Microsoft 365 or Google Workspace', reason };
  }
  const incomplete = subscriptions.filter((row) => row.monthlyCents === null);
  if (subscriptions.length === 0 || incomplete.length > 0) {
    const reason = `A saving needs the number of seats and their price${incomplete.length > 0 ? `, which we lack for ${named(incomplete)}` : ''}.`;
    yield { id: 'prices', title: 'Send us your software invoices', reason };
  }
}

export function actionsOf(findings: Findings): Action[] {
  const kinds = [
    ['risk', risks],
    ['saving', savings],
    ['decision', decisions],
    ['gap', gaps],
  ] as const;
  return kinds.flatMap(([kind, find]) => [...find(findings)].map((action) => ({ ...action, kind })));
}
