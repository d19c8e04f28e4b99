import { useQuery } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '../../client/index.ts';
import { allPages, api, client, KEEP_PAGE } from '../api.ts';
import { Search } from '../components/controls.tsx';
import { CurrencyField } from '../components/currency.tsx';
import { Ago, Badge, Card, Cards } from '../components/figures.tsx';
import { Dialog, Field, Form } from '../components/form.tsx';
import { PeriodPicker } from '../components/period-picker.tsx';
import { observed } from '../components/seats.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { ListTable } from '../components/table.tsx';
import { TimeZoneField } from '../components/time-zone.tsx';
import { WasteCard } from '../components/waste-card.tsx';
import { count, days, money, plural } from '../format.ts';
import { Page, Panel } from '../layout/page.tsx';
import { useSession } from '../session/session.ts';
import { useList } from '../state/list.ts';
import { type Range, usePeriod } from '../state/period.ts';
import { useUrl } from '../state/url.ts';
import { hasStopped, STOPPED_AFTER_DAYS } from './alerts/needs.ts';
import { Today } from './alerts/today.tsx';

type Overview = Schemas['ClientOverview'];

function Collection({ row }: { row: Overview }): ReactNode {
  if (!row.last_report_at) return <Badge>Not started</Badge>;
  return hasStopped(row) ? <Badge tone="bad">Stopped</Badge> : <Badge tone="good">Collecting</Badge>;
}

function Totals({ range }: { range: Range }): ReactNode {
  const all = useQuery({
    queryKey: ['overviews', range],
    queryFn: () =>
      allPages((page) => client.GET('/v2/analytics/clients', { params: { query: { ...range, ...page } } })),
  });
  return (
    <Loaded query={all} rows={2.5}>
      {(rows) => {
        const sum = (field: 'users' | 'unapproved_apps' | 'ai_apps'): number =>
          rows.reduce((total, row) => total + row[field], 0);
        const stopped = rows.filter(hasStopped).length;
        return (
          <>
            {rows.length > 0 && <Today clients={rows} />}
            <Cards>
              <Card label="Active people" value={count(sum('users'))} note={`At ${plural(rows.length, 'client')}`} />
              <Card label="Unapproved apps" value={count(sum('unapproved_apps'))} note="Counted for each client" />
              <Card label="AI apps" value={count(sum('ai_apps'))} note="Counted for each client" />
              <WasteCard rows={rows} />
              <Card
                label="Collection stopped"
                value={count(stopped)}
                tone={stopped > 0 ? 'bad' : undefined}
                note={`No usage for ${STOPPED_AFTER_DAYS} days`}
              />
            </Cards>
          </>
        );
      }}
    </Loaded>
  );
}

function NewClient({ onClose }: { onClose(): void }): ReactNode {
  const [, navigate] = useLocation();
  const create = api.useMutation('post', '/v2/clients', { onSuccess: ({ id }) => navigate(`/clients/${id}`) });
  return (
    <Dialog title="Add a client" onClose={onClose}>
      <Form
        action={create}
        submit="Add client"
        onCancel={onClose}
        onSubmit={(value) =>
          create.mutate({
            body: { name: value('name'), timezone: value('timezone'), currency: value('currency') || null },
          })
        }
      >
        <Field label="Name" name="name" maxLength={200} required />
        <TimeZoneField current={Intl.DateTimeFormat().resolvedOptions().timeZone} />
        <CurrencyField />
      </Form>
    </Dialog>
  );
}

export function AllClients(): ReactNode {
  const { isAdmin } = useSession();
  const [isAdding, setAdding] = useState(false);
  const url = useUrl();
  const period = usePeriod();
  const list = useList(
    ['name', 'users', 'apps_used', 'unapproved_apps', 'ai_apps', 'monthly_waste_cents', 'last_report_at'],
    { today: period.today },
  );
  const q = url.get('q');
  const query = api.useQuery(
    'get',
    '/v2/analytics/clients',
    { params: { query: { ...period.range, ...list.query, q } } },
    KEEP_PAGE,
  );
  const link = (row: Overview, text: string, view?: string): ReactNode => (
    <Link href={url.keepingPeriod(`/clients/${row.client.id}`, { view })}>{text}</Link>
  );

  return (
    <Page
      title="All clients"
      subtitle={days(period.range)}
      actions={
        <>
          <PeriodPicker period={period} compares={false} />
          {isAdmin && (
            <button type="button" className="primary" onClick={() => setAdding(true)}>
              <Plus /> Add a client
            </button>
          )}
        </>
      }
    >
      <Totals range={period.range} />
      <Panel title="Clients" actions={<Search label="Search clients" />}>
        <ListTable
          label="Clients"
          query={query}
          list={list}
          idOf={(row) => row.client.id}
          empty={
            <Empty title={q ? 'No client matches' : 'No clients yet'}>
              {!q &&
                (isAdmin ? (
                  <button type="button" className="primary" onClick={() => setAdding(true)}>
                    Add your first client
                  </button>
                ) : (
                  'An admin can give you access to one.'
                ))}
            </Empty>
          }
          columns={[
            { title: 'Client', sort: 'name', cell: (row) => <strong>{link(row, row.client.name)}</strong> },
            { title: 'People', sort: 'users', kind: 'number', cell: (row) => count(row.users) },
            { title: 'Apps', sort: 'apps_used', kind: 'number', cell: (row) => count(row.apps_used) },
            {
              title: 'Unapproved',
              sort: 'unapproved_apps',
              kind: 'number',
              cell: (row) => link(row, count(row.unapproved_apps), 'unapproved'),
            },
            { title: 'AI apps', sort: 'ai_apps', kind: 'number', cell: (row) => link(row, count(row.ai_apps), 'ai') },
            {
              title: 'Waste a month',
              sort: 'monthly_waste_cents',
              kind: 'number',
              cell: (row) =>
                link(
                  row,
                  row.monthly_waste_cents === null ? 'Unknown' : money(row.monthly_waste_cents, row.currency),
                  'licences',
                ),
            },
            { title: 'People observed', kind: 'number', cell: observed },
            { title: 'Collection', cell: (row) => <Collection row={row} /> },
            { title: 'Last report', sort: 'last_report_at', cell: (row) => <Ago instant={row.last_report_at} /> },
            {
              title: 'Review',
              kind: 'controls',
              cell: ({ client: { id, name } }) => (
                <Link className="step" href={url.keepingPeriod(`/clients/${id}/review`)} aria-label={`Review ${name}`}>
                  Review
                </Link>
              ),
            },
          ]}
        />
      </Panel>
      {isAdding && <NewClient onClose={() => setAdding(false)} />}
    </Page>
  );
}
