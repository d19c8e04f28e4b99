import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { allPages, client } from '../../api.ts';
import { idsIn, Picker } from '../../components/actions/picker.tsx';
import { Badge } from '../../components/figures.tsx';
import { Field, Select } from '../../components/form.tsx';
import { useCategories } from '../../state/client.ts';

type App = Schemas['CatalogApp'];

export const TYPES = [
  { id: 'browser', name: 'Browser' },
  { id: 'desktop', name: 'Desktop' },
];

export function Ownership({ isShared }: { isShared: boolean }): ReactNode {
  return isShared ? <Badge>Shared</Badge> : <Badge tone="good">Private</Badge>;
}

export function AppFields({ app }: { app?: App }): ReactNode {
  const queryFn = (): Promise<Schemas['CatalogVendor'][]> =>
    allPages((query) => client.GET('/v2/catalog-vendors', { params: { query } }));
  // Until they have loaded, the app's own vendor stands in, so that saving keeps it.
  const vendors = useQuery({ queryKey: ['vendors'], queryFn }).data ?? (app?.vendor ? [app.vendor] : []);
  return (
    <>
      <Field label="Name" name="name" maxLength={200} defaultValue={app?.canonical_name} required />
      <Field label="Description" name="description" defaultValue={app?.description ?? ''} />
      <div className="field-row">
        <Select label="Type" name="type" defaultValue={app?.type} options={TYPES} />
        <Select
          label="Vendor"
          name="vendor"
          defaultValue={app?.vendor?.id}
          options={[{ id: '', name: 'None' }, ...vendors]}
        />
      </div>
      <Picker label="Categories" name="categories" from={useCategories()} initial={app?.categories} />
    </>
  );
}

export function appIn(
  value: (name: string) => string,
): Pick<App, 'canonical_name' | 'description' | 'type'> & { vendor_id: string | null; category_ids: string[] } {
  return {
    canonical_name: value('name'),
    description: value('description') || null,
    type: value('type') as App['type'],
    vendor_id: value('vendor') || null,
    category_ids: idsIn(value('categories')),
  };
}
