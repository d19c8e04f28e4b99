import type { ReactNode } from 'react';
import { Table } from '../../../components/table.tsx';
import { capitalised, count, duration, plural } from '../../../format.ts';
import { reachOf } from '../access.ts';
import type { ReviewedApp } from '../apps.ts';
import { byId, muted, NotChecked, Section, type SectionProps, StandingBadge } from './parts.tsx';

interface Props {
  title: string;
  lead: string;
  /** Said if apps were seen, but none of this kind. */
  none?: string;
  apps: ReviewedApp[] | null | undefined;
}

function AppList({ title, lead, none, apps }: Props): ReactNode {
  if (!apps?.length) {
    return (
      <Section title={title}>
        {apps ? <p>{none}</p> : <NotChecked>No source showed us any use of apps in this period.</NotChecked>}
      </Section>
    );
  }
  return (
    <Section title={title} lead={`${plural(apps.length, 'app')}. ${lead}`}>
      <Table
        label={title}
        rows={apps}
        idOf={byId}
        columns={[
          { title: 'App', cell: ({ name }) => <strong>{name}</strong> },
          { title: 'Used for', cell: ({ category }) => category },
          { title: 'Status', cell: ({ standing }) => <StandingBadge standing={standing} /> },
          { title: 'People', kind: 'number', cell: ({ people }) => (people > 0 ? count(people) : muted('Unknown')) },
          {
            title: 'Time measured',
            kind: 'number',
            cell: ({ activeMs }) => (activeMs > 0 ? duration(activeMs) : muted('Not timed')),
          },
        ]}
      />
    </Section>
  );
}

export function AiTools({ findings: { apps } }: SectionProps): ReactNode {
  return (
    <AppList
      title="AI tools"
      lead="We see that a tool was used, never what was typed into it."
      none="None of the apps that we saw is an AI tool."
      apps={apps?.filter((app) => app.isAi)}
    />
  );
}

export function NotApproved({ findings: { apps } }: SectionProps): ReactNode {
  return (
    <AppList
      title="Prohibited and unapproved apps"
      lead="A prohibited app should not be used. The others await a decision, and may well be harmless."
      none="Every app that we saw is approved."
      apps={apps && ['prohibited', 'unapproved'].flatMap((wanted) => apps.filter((app) => app.standing === wanted))}
    />
  );
}

export function AllApps({ findings: { apps } }: SectionProps): ReactNode {
  const untimed = ' “Not timed” means that a log or report shows the app was reached, but not for how long.';
  const lead = `The most widely used come first.${apps?.some((app) => app.activeMs === 0) ? untimed : ''}`;
  return <AppList title="All apps seen" lead={lead} apps={apps} />;
}

export function RiskyAccess({ findings: { access } }: SectionProps): ReactNode {
  const lead = 'These apps were given permission, which lasts until it is withdrawn, even if nobody uses them.';
  return (
    <Section title="Apps that can reach mail or files" lead={Boolean(access?.length) && lead}>
      {!access && <NotChecked>We have not read the permissions in Microsoft 365 or Google Workspace.</NotChecked>}
      {access?.length === 0 && <p>None of the permissions that we read reaches mail or files.</p>}
      {access && access.length > 0 && (
        <Table
          label="Access to mail or files"
          rows={access}
          idOf={byId}
          columns={[
            { title: 'App', cell: ({ name }) => <strong>{name}</strong> },
            { title: 'Status', cell: ({ standing }) => <StandingBadge standing={standing} /> },
            { title: 'Reaches', cell: (app) => capitalised(reachOf(app)) },
            {
              title: 'Given by',
              cell: ({ isForEveryone, people }) =>
                [...(isForEveryone ? ['An administrator, for the whole organisation'] : []), ...people].join('; '),
            },
          ]}
        />
      )}
    </Section>
  );
}
