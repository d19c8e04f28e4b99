import { useQuery } from '@tanstack/react-query';
import { Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { Loaded } from '../../components/states.tsx';
import { Page } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { usePeriod } from '../../state/period.ts';
import { useUrl } from '../../state/url.ts';
import { ReviewDocument } from './document.tsx';
import { loadFacts } from './load.ts';
import { defaultRange } from './periods.ts';
import { RangePicker } from './range-picker.tsx';

function ReviewPage({ lastSeen }: { lastSeen: string | null }): ReactNode {
  const client = useClient();
  const { today, preset, range: asked } = usePeriod(client.timezone);
  const range = useUrl().get('period') || preset === 'custom' ? asked : defaultRange(today, lastSeen);
  const facts = useQuery({
    queryKey: ['review', client.id, client.currency, range, today],
    queryFn: () => loadFacts(client, range, today),
    // It takes many requests, and closing the print dialog gives the window the focus.
    refetchOnWindowFocus: false,
  });
  return (
    <Page
      title={`Review of ${client.name}`}
      subtitle="To make a PDF, print it and choose Save as PDF."
      actions={
        <>
          <RangePicker range={range} today={today} />
          <button type="button" className="primary" disabled={!facts.data} onClick={() => print()}>
            <Printer /> Print
          </button>
        </>
      }
    >
      <Loaded query={facts} rows={14}>
        {(loaded) => <ReviewDocument facts={loaded} />}
      </Loaded>
    </Page>
  );
}

export function Review(): ReactNode {
  const latest = api.useQuery('get', '/v2/clients/{client_id}/apps', {
    params: { path: useClient().path, query: { sort_by: 'last_seen_date', sort_order: 'desc', page_size: 1 } },
  });
  return <Loaded query={latest}>{({ data }) => <ReviewPage lastSeen={data[0]?.last_seen_date ?? null} />}</Loaded>;
}
