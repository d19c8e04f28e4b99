import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { client } from '../../api.ts';
import { followJob } from '../../components/actions/jobs.ts';
import { Badge, Person } from '../../components/figures.tsx';
import { Problem } from '../../components/states.tsx';
import { Table } from '../../components/table.tsx';
import { useClient } from '../../state/client.ts';

type Pair = Schemas['UserImportResult']['duplicates'][number];

function Merge({ pair: { user, duplicate } }: { pair: Pair }): ReactNode {
  const { path } = useClient();
  const [isAsked, setAsked] = useState(false);
  const request = { params: { path: { ...path, user_id: user.id } }, body: { user_id: duplicate.id } };
  const merge = useMutation({
    mutationFn: async () =>
      followJob(path.client_id, await client.POST('/v2/clients/{client_id}/users/{user_id}/merge', request)),
  });
  if (merge.isSuccess) return <Badge tone="good">Merged</Badge>;
  return (
    <>
      <button type="button" disabled={merge.isPending} onClick={isAsked ? () => merge.mutate() : () => setAsked(true)}>
        {isAsked ? 'Merge for good' : 'Merge'}
      </button>
      <Problem error={merge.error} />
    </>
  );
}

export function Duplicates({ pairs, canMerge }: { pairs: Pair[]; canMerge: boolean }): ReactNode {
  if (pairs.length === 0) return null;
  return (
    <>
      <p className="muted">
        These seem to be one person each. {canMerge ? 'A merge' : 'After the import you can merge them. That'} moves the
        duplicate's usage to the user who is kept, and cannot be undone.
      </p>
      <Table
        label="Duplicates"
        rows={pairs}
        idOf={({ user, duplicate }) => `${user.id} ${duplicate.id}`}
        columns={[
          { title: 'Keep', cell: ({ user }) => <Person unlinked user={user} /> },
          { title: 'Duplicate', cell: ({ duplicate }) => <Person unlinked user={duplicate} /> },
          {
            title: 'Why',
            cell: ({ evidence, row }) => (evidence === 'address' ? `Row ${row} names both` : 'Same name only'),
          },
          ...(canMerge ? [{ title: 'Action', cell: (pair: Pair) => <Merge pair={pair} /> }] : []),
        ]}
      />
    </>
  );
}
