import type { ReactNode } from 'react';
import { Table } from '../../../components/table.tsx';
import { count, day, money, plural } from '../../../format.ts';
import type { Findings } from '../findings.ts';
import type { Subscription } from '../savings.ts';
import { amount, byId, muted, NotChecked, Section, type SectionProps } from './parts.tsx';

function describeSavings({ savings, facts: { currency } }: Findings): string {
  const { isChecked, seats, monthlyCents: cents, seatsWithoutSum, noData } = savings;
  const worth = cents
    ? `, which saves ${money(cents, currency)} a month, or ${money(cents * 12, currency)} a year`
    : '';
  return [
    seats > 0 && `${plural(seats, 'seat')} can be given up${worth}.`,
    seats === 0 && isChecked && 'Of the seats that we could check, none is spare.',
    seatsWithoutSum > 0 &&
      `For ${count(seatsWithoutSum)} of them we lack the price or the number bought, so no saving is counted.`,
    noData > 0 && `We could not check ${plural(noData, 'seat')}, and never count those as a saving.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function Holders({ subscriptions }: { subscriptions: Subscription[] }): ReactNode {
  const rows = subscriptions.flatMap(({ id, name, leavers, unused }) =>
    [...leavers, ...unused].map((seat) => ({ ...seat, id: `${id} ${seat.user.id}`, name })),
  );
  if (rows.length === 0) return null;
  return (
    <>
      <h3>Whose seats they are</h3>
      <p className="lead">
        A leaver’s account has been closed. Ask before you cancel an unused seat, since its holder may use the app on a
        phone.
      </p>
      <Table
        label="Seats by name"
        rows={rows}
        idOf={byId}
        columns={[
          { title: 'App', cell: ({ name }) => name },
          {
            title: 'Person',
            cell: ({ user }) => (
              <>
                <strong>{user.username}</strong> {user.user_key !== user.username && <small>{user.user_key}</small>}
              </>
            ),
          },
          { title: 'Why', cell: ({ status }) => (status === 'leaver' ? 'Leaver' : 'Not used') },
          {
            title: 'Last use seen',
            kind: 'number',
            cell: ({ last_used_date }) => (last_used_date ? day(last_used_date) : muted('–')),
          },
        ]}
      />
    </>
  );
}

export function Seats({ findings }: SectionProps): ReactNode {
  const { subscriptions, facts } = findings;
  if (subscriptions.length === 0) {
    return (
      <Section title="Seats to reclaim">
        <NotChecked>We do not yet know which subscriptions you pay for, or who holds their seats.</NotChecked>
      </Section>
    );
  }
  const overfull = subscriptions.filter(({ bought, holders }) => bought !== null && holders > bought);
  const ofHolders = (row: Subscription, seats: unknown[]): ReactNode =>
    row.holders > 0 ? count(seats.length) : muted('–');
  return (
    <Section title="Seats to reclaim" lead={describeSavings(findings)}>
      <Table
        label="Subscriptions"
        rows={subscriptions}
        idOf={byId}
        columns={[
          { title: 'App', cell: ({ name }) => <strong>{name}</strong> },
          {
            title: 'Bought',
            kind: 'number',
            cell: ({ bought }) => (bought === null ? muted('Unknown') : count(bought)),
          },
          { title: 'Leavers', kind: 'number', cell: (row) => ofHolders(row, row.leavers) },
          {
            title: 'Not used',
            kind: 'number',
            cell: (row) => (row.isChecked ? ofHolders(row, row.unused) : muted('–')),
          },
          {
            title: 'Spare',
            kind: 'number',
            cell: (row) => (row.isChecked && row.bought !== null ? count(row.unassigned) : muted('–')),
          },
          { title: 'Not checked', kind: 'number', cell: ({ noData }) => count(noData) },
          {
            title: 'To reclaim',
            kind: 'number',
            cell: (row) => (row.isChecked ? <strong>{count(row.reclaimable)}</strong> : muted('–')),
          },
          { title: 'Price', kind: 'number', cell: ({ priceCents }) => amount(priceCents, facts.currency) },
          {
            title: 'Saves a month',
            kind: 'number',
            cell: (row) =>
              row.isChecked ? <strong>{amount(row.monthlyCents, facts.currency)}</strong> : muted('Not checked'),
          },
        ]}
      />
      <p className="footnote">
        A spare seat is given to nobody. Where we do not know who holds the seats, it is one that nobody can be using.
        The price is for one seat for a month. A contract may let you give up seats only when it renews.
      </p>
      {overfull.map(({ id, name, holders, bought }) => (
        <p key={id} className="footnote">
          {name} has {plural(holders, 'holder')} for {plural(bought ?? 0, 'seat')}, so not every name below is a saving.
        </p>
      ))}
      <Holders subscriptions={subscriptions} />
    </Section>
  );
}
