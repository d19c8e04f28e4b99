import type { ReactNode } from 'react';
import { Badge, Card, Cards, type Tone } from '../../../components/figures.tsx';
import { Table } from '../../../components/table.tsx';
import { count, money, plural } from '../../../format.ts';
import { type Action, actionsOf } from '../actions.ts';
import { amount, byId, muted, Section, type SectionProps } from './parts.tsx';

const NOT_CHECKED = <small>Not checked</small>;
const sizeOf = (rows: unknown[] | null | undefined): ReactNode => (rows ? count(rows.length) : NOT_CHECKED);

export function Headlines({ findings: { apps, access, savings, facts } }: SectionProps): ReactNode {
  const prohibited = apps?.filter(({ standing }) => standing === 'prohibited').length ?? 0;
  const { monthlyCents, isChecked, seats } = savings;
  const saving = monthlyCents === null ? <small>No prices yet</small> : money(monthlyCents * 12, facts.currency);
  return (
    <Cards>
      <Card label="Apps seen" value={sizeOf(apps)} />
      <Card label="AI tools" value={sizeOf(apps?.filter((app) => app.isAi))} />
      <Card
        label="Not approved"
        value={sizeOf(apps?.filter(({ standing }) => standing !== 'approved'))}
        note={prohibited > 0 && `${count(prohibited)} of them prohibited`}
      />
      <Card label="Reach mail or files" value={sizeOf(access)} />
      <Card
        label="To save a year"
        value={isChecked ? saving : NOT_CHECKED}
        note={seats > 0 && `${plural(seats, 'seat')} to reclaim`}
      />
    </Cards>
  );
}

/** About three working weeks. In less, a holiday makes a seat look unused. */
const ENOUGH_DAYS = 15;

export function ThinEvidence({ findings }: SectionProps): ReactNode {
  const days = findings.facts.now.daysWithUse.length;
  if (days === 0 || days >= ENOUGH_DAYS) return null;
  return (
    <p className="notice warn">
      We have records for only {plural(days, 'day')} of this period. More apps may be in use, and a seat that looks
      unused may still be needed.
    </p>
  );
}

const KINDS: Record<Action['kind'], [Tone, string]> = {
  risk: ['bad', 'Risk'],
  saving: ['good', 'Saving'],
  decision: ['warn', 'Decision'],
  gap: ['plain', 'Blind spot'],
};

export function Actions({ findings }: SectionProps): ReactNode {
  const actions = actionsOf(findings).map((action, at) => ({ ...action, place: at + 1 }));
  return (
    <Section title="What we recommend" lead={actions.length > 1 && 'Urgent risks come first, then savings by size.'}>
      {actions.length === 0 ? (
        <p>Nothing that we observed calls for action.</p>
      ) : (
        <Table
          label="Recommended actions"
          rows={actions}
          idOf={byId}
          columns={[
            { title: 'No.', cell: ({ place }) => place },
            {
              title: 'Action',
              cell: ({ title, reason }) => (
                <>
                  <strong>{title}</strong>
                  <small>{reason}</small>
                </>
              ),
            },
            { title: 'Kind', cell: ({ kind }) => <Badge tone={KINDS[kind][0]}>{KINDS[kind][1]}</Badge> },
            findings.savings.seats > 0 && {
              title: 'Saves a year',
              kind: 'number',
              cell: ({ monthlyCents: cents }) =>
                cents === undefined ? muted('–') : amount(cents && cents * 12, findings.facts.currency),
            },
          ]}
        />
      )}
    </Section>
  );
}
