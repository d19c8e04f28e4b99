import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api } from '../../api.ts';
import { Approval } from '../../components/figures.tsx';
import type { Query } from '../../components/states.tsx';

export type Policy = Schemas['AppPolicy'];
export type Status = Policy['status'];

export const STATUSES: { id: Status; name: string }[] = [
  { id: 'approved', name: 'Approved' },
  { id: 'prohibited', name: 'Prohibited' },
];

export function PolicyStatus({ policy: { status } }: { policy: Policy }): ReactNode {
  return <Approval app={{ is_approved: status === 'approved', is_prohibited: status === 'prohibited' }} />;
}

/** Null when the app has none. */
export function usePolicy(catalogAppId: string): Query<Policy | null> {
  return api.useQuery(
    'get',
    '/v2/app-policies',
    { params: { query: { catalog_app_ids: [catalogAppId] } } },
    { select: (page) => page.data[0] ?? null },
  );
}
