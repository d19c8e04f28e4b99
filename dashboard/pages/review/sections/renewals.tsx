import type { ReactNode } from 'react';
import { Table } from '../../../components/table.tsx';
import { count, day, plural } from '../../../format.ts';
import { amount, byId, muted, NotChecked, Section, type SectionProps } from './parts.tsx';

function when(daysLeft: number): string {
  if (daysLeft < 0) return 'Passed; tell us the next date';
  return daysLeft === 0 ? 'Today' : `In ${plural(daysLeft, 'day')}`;
}

export function Renewals({ findings: { renewals, facts } }: SectionProps): ReactNode {
  return (
    <Section title="Renewals" lead={renewals.length > 0 && 'The subscriptions whose renewal date we know.'}>
      {renewals.length === 0 ? (
        <NotChecked>We do not yet know when your subscriptions renew.</NotChecked>
      ) : (
        <Table
          label="Renewals"
          rows={renewals}
          idOf={byId}
          columns={[
            { title: 'App', cell: ({ name }) => <strong>{name}</strong> },
            { title: 'Renews', cell: ({ date }) => day(date) },
            { title: 'When', cell: ({ daysLeft }) => when(daysLeft) },
            {
              title: 'Costs a month',
              kind: 'number',
              cell: ({ subscription: { bought = null, priceCents = null } = {} }) =>
                amount(bought === null || priceCents === null ? null : bought * priceCents, facts.currency),
            },
            {
              title: 'Seats to reclaim',
              kind: 'number',
              cell: ({ subscription }) =>
                subscription?.isChecked ? count(subscription.reclaimable) : muted('Not checked'),
            },
          ]}
        />
      )}
    </Section>
  );
}
