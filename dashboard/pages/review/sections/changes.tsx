import type { ReactNode } from 'react';
import { Table } from '../../../components/table.tsx';
import { count, days, plural } from '../../../format.ts';
import type { Obstacle } from '../apps.ts';
import type { Facts } from '../facts.ts';
import { byId, NotChecked, Section, type SectionProps, StandingBadge } from './parts.tsx';

function explain(obstacle: Obstacle, { now, before }: Facts): string {
  return {
    nothing_now: 'No use by a named person was recorded in this period, so there is nothing to compare.',
    nothing_before: `Nobody’s use was recorded in the period before (${days(before.range)}), so there is nothing to compare with.`,
    uneven_days: `We have records for ${plural(now.daysWithUse.length, 'day')} of this period and ${count(before.daysWithUse.length)} of the one before, so a comparison would mislead.`,
    uneven_sources:
      'Computers were measured in only one of this period and the one before, so a comparison would mislead.',
  }[obstacle];
}

export function WhatChanged({ findings: { changes, facts } }: SectionProps): ReactNode {
  if (typeof changes === 'string') {
    return (
      <Section title="What changed">
        <NotChecked>{explain(changes, facts)}</NotChecked>
      </Section>
    );
  }
  const { now, before, discoveredIds } = facts;
  const rows = [
    ...changes.added.map((app) => ({ ...app, change: discoveredIds.includes(app.id) ? 'New' : 'Back in use' })),
    ...changes.dropped.map((app) => ({ ...app, change: 'No longer seen' })),
    ...changes.movers.map((app) => ({
      ...app,
      change: app.people > app.peopleBefore ? 'More people' : 'Fewer people',
    })),
  ];
  const lead = `Compared with ${days(before.range)}, when we saw ${plural(before.overview.users, 'person', 'people')} on ${plural(before.daysWithUse.length, 'day')}. This time we saw ${count(now.overview.users)} on ${plural(now.daysWithUse.length, 'day')}.`;
  return (
    <Section title="What changed" lead={lead}>
      {rows.length === 0 ? (
        <p>We saw the same apps, each used by about as many people.</p>
      ) : (
        <Table
          label="Changes"
          rows={rows}
          idOf={byId}
          columns={[
            { title: 'App', cell: ({ name }) => <strong>{name}</strong> },
            { title: 'Change', cell: ({ change }) => change },
            { title: 'Status', cell: ({ standing }) => <StandingBadge standing={standing} /> },
            { title: 'People before', kind: 'number', cell: (app) => count(app.peopleBefore) },
            { title: 'People now', kind: 'number', cell: (app) => count(app.people) },
          ]}
        />
      )}
    </Section>
  );
}
