import type { ReactNode } from 'react';
import type { Schemas } from '../../../../client/index.ts';
import { Badge } from '../../../components/figures.tsx';
import { Table } from '../../../components/table.tsx';
import { count, day, plural } from '../../../format.ts';
import { lengthOf } from '../../../state/period.ts';
import { KIND_NAMES } from '../../sources/connections-kinds.tsx';
import type { Collected } from '../facts.ts';
import type { Findings } from '../findings.ts';
import { byId, Section, type SectionProps } from './parts.tsx';

type Evidence = Schemas['App']['evidence'][number];

const SOURCES: { id: Evidence; name: string; shows: string; misses: string }[] = [
  {
    id: 'measured',
    name: 'Measuring on computers',
    shows: 'Who used an app, for how long, and who did not',
    misses: 'Phones, and computers that do not report',
  },
  {
    id: 'sign_in',
    name: 'Sign-in records',
    shows: 'Who signed in to an app with a work account',
    misses: 'Time spent, personal accounts, or that a seat is unused',
  },
  {
    id: 'vendor_report',
    name: 'Microsoft’s usage reports',
    shows: 'When each person last used a Microsoft 365 app',
    misses: 'Time spent, or other vendors’ apps',
  },
  {
    id: 'network',
    name: 'Network logs',
    shows: 'Which apps were reached, and often by whom',
    misses: 'Time spent, use on other networks, or that a seat is unused',
  },
  {
    id: 'grant',
    name: 'App permissions',
    shows: 'Which apps were given access to mail or files',
    misses: 'Whether that access was used',
  },
];

function isAvailable(source: Evidence, { apps, access, facts }: Findings): boolean {
  if (source === 'grant') return access !== null;
  if (source === 'measured')
    return facts.now.overview.observed_people > 0 || Boolean(apps?.some((app) => app.activeMs));
  return Boolean(apps?.some((app) => app.evidence.includes(source)));
}

function describeDays({ daysWithUse: days, range, overview }: Collected): string {
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) return 'No use by a named person was recorded in this period.';
  const when = first === last ? day(first) : `from ${day(first)} to ${day(last)}`;
  const people = plural(overview.users, 'person', 'people');
  return `We saw ${people} use apps, on ${count(days.length)} of the period’s ${plural(lengthOf(range), 'day')} (${when}).`;
}

function describePeople({ overview: { observed_people, total_people } }: Collected): string {
  if (total_people === 0) return 'We have no list of your current staff.';
  const staff = `${plural(total_people, 'current staff member')} known to us`;
  return `Computer use was measured for ${observed_people > 0 ? count(observed_people) : 'none'} of the ${staff}.`;
}

export function Observed({ findings }: SectionProps): ReactNode {
  const { now, connections } = findings.facts;
  return (
    <Section title="What we could and could not see" lead={`${describeDays(now)} ${describePeople(now)}`}>
      <Table
        label="Sources"
        rows={SOURCES}
        idOf={byId}
        columns={[
          { title: 'Source', cell: ({ name }) => <strong>{name}</strong> },
          {
            title: 'In this review',
            cell: ({ id }) =>
              isAvailable(id, findings) ? <Badge tone="good">Used</Badge> : <Badge>Not checked</Badge>,
          },
          { title: 'Can show', cell: ({ shows }) => shows },
          { title: 'Cannot show', cell: ({ misses }) => misses },
        ]}
      />
      {connections.map(({ id, kind, status, last_sync_at }) => (
        <p key={id} className="footnote">
          {KIND_NAMES[kind]} is connected{last_sync_at && `, and was last asked on ${day(last_sync_at)}`}.
          {status !== 'ok' && ' It was not read in full, so its part of this review may be incomplete or out of date.'}
        </p>
      ))}
      <p className="footnote">
        Only apps that our catalog recognises are counted. Approvals, permissions, seats and prices are as of today.
      </p>
    </Section>
  );
}
