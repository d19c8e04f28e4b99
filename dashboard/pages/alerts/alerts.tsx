import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../../api.ts';
import { Filter, Tabs } from '../../components/controls.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { Page, Panel } from '../../layout/page.tsx';
import { useClients } from '../../state/client.ts';
import { useUrl } from '../../state/url.ts';
import { AlertList } from './alert-list.tsx';
import { KINDS, TYPES } from './kinds.ts';

const STATES = { open: 'Open', acknowledged: 'Acknowledged', all: 'All' };
const IS_ACKNOWLEDGED = { open: false, acknowledged: true, all: undefined };
const TYPE_OPTIONS = TYPES.map((id) => ({ id, name: KINDS[id].name }));

function useTypes(): typeof TYPES | undefined {
  const asked = useUrl().get('type');
  const type = TYPES.find((known) => known === asked);
  return type && [type];
}

function SummaryFacts({ id }: { id: string }): ReactNode {
  const summary = api.useQuery('get', '/v2/alerts/{alert_id}', { params: { path: { alert_id: id } } });
  const types = useTypes();
  const back = (
    <Link className="back" href="/alerts">
      <ChevronLeft /> All alerts
    </Link>
  );
  return (
    <Page title="What was found" subtitle={summary.data?.client.name} above={back}>
      <Loaded query={summary}>
        {({ message }) => (
          <Panel
            title="Facts"
            subtitle={message}
            actions={<Filter label="Type" name="type" all="All types" options={TYPE_OPTIONS} />}
          >
            <AlertList filters={{ summary_id: id, types }} empty={<Empty title="No fact matches" />} />
          </Panel>
        )}
      </Loaded>
    </Page>
  );
}

function AllAlerts(): ReactNode {
  const url = useUrl();
  const [clients, types] = [useClients(), useTypes()];
  const state = url.oneOf('state', ['open', 'acknowledged', 'all']);
  const clientId = url.get('client');
  const filters = { types, client_ids: clientId ? [clientId] : undefined, is_acknowledged: IS_ACKNOWLEDGED[state] };
  const empty =
    state === 'open' && !types && !clientId ? (
      <Empty title="No open alerts">New apps, risky access, renewals and failed collection will show here.</Empty>
    ) : (
      <Empty title="No alert matches" />
    );
  return (
    <Page title="Alerts" subtitle="Acknowledge an alert once it is dealt with. That closes it for all staff.">
      <Tabs label="State" name="state" look="segments" tabs={STATES} />
      <Panel
        title="Newest first"
        actions={
          <>
            <Filter label="Type" name="type" all="All types" options={TYPE_OPTIONS} />
            <Filter label="Of client" name="client" all="All clients" options={clients} />
          </>
        }
      >
        <AlertList filters={filters} empty={empty} />
      </Panel>
    </Page>
  );
}

export function Alerts(): ReactNode {
  const summaryId = useUrl().get('summary');
  return summaryId ? <SummaryFacts id={summaryId} /> : <AllAlerts />;
}
