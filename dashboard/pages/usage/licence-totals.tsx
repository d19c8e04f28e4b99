import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { allPages, client } from '../../api.ts';
import { Card, Cards } from '../../components/figures.tsx';
import { Loaded } from '../../components/states.tsx';
import { WasteCard } from '../../components/waste-card.tsx';
import { count, day } from '../../format.ts';
import type { Scope } from './scope.ts';

export function LicenceTotals({ scope: { path, period, filters } }: { scope: Scope }): ReactNode {
  const asked = {
    ...period.range,
    category_ids: filters.category_ids,
    is_approved: filters.is_approved,
    is_prohibited: filters.is_prohibited,
  };
  const query = useQuery({
    queryKey: ['licence totals', path, asked],
    queryFn: () =>
      allPages((page) =>
        client.GET('/v2/clients/{client_id}/analytics/apps/licenses', {
          params: { path, query: { ...asked, ...page, sort_by: 'renewal_date', sort_order: 'asc' } },
        }),
      ),
  });
  return (
    <Loaded query={query} rows={2.5}>
      {(rows) => {
        const sum = (field: 'unused_licenses' | 'leaver_licenses' | 'no_data_licenses'): string =>
          count(rows.reduce((total, row) => total + (row[field] ?? 0), 0));
        const next = rows.find((row) => row.renewal_date && row.renewal_date >= period.today);
        return (
          <Cards>
            <WasteCard rows={rows} />
            <Card label="Unused seats" value={sum('unused_licenses')} note="Could be given up" />
            <Card label="Held by leavers" value={sum('leaver_licenses')} note="In apps with holders" />
            <Card label="Seats with no data" value={sum('no_data_licenses')} note="Not counted as waste" />
            <Card
              label="Next renewal"
              value={next?.renewal_date ? day(next.renewal_date) : 'Unknown'}
              note={next?.app.canonical_name}
            />
          </Cards>
        );
      }}
    </Loaded>
  );
}
