import { type ReactNode, useDeferredValue, useState } from 'react';
import { api, KEEP_PAGE } from '../../../api.ts';
import { Badge, Person } from '../../../components/figures.tsx';
import { Dialog, Field, Form } from '../../../components/form.tsx';
import { Empty, Loaded } from '../../../components/states.tsx';
import { Table } from '../../../components/table.tsx';
import { count, plural } from '../../../format.ts';
import type { AppDialogProps } from '../app-props.ts';

const SHOWN = 200;

export function AddHolders({ path, onClose }: AppDialogProps): ReactNode {
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState<string[]>([]);
  const q = useDeferredValue(typed.trim()) || undefined;
  const people = api.useQuery(
    'get',
    '/v2/clients/{client_id}/users',
    { params: { path: { client_id: path.client_id }, query: { q, page_size: SHOWN } } },
    KEEP_PAGE,
  );
  const add = api.useMutation('post', '/v2/clients/{client_id}/apps/{app_id}/seats', { onSuccess: onClose });
  const checkbox = (label: string, ids: string[]): ReactNode => (
    <input
      type="checkbox"
      aria-label={label}
      checked={ids.every((id) => chosen.includes(id))}
      onChange={({ target }) =>
        setChosen([...chosen.filter((id) => !ids.includes(id)), ...(target.checked ? ids : [])])
      }
    />
  );

  return (
    <Dialog title="Add holders" wide onClose={onClose}>
      <Form
        action={add}
        submit={chosen.length > 0 ? `Add ${plural(chosen.length, 'holder')}` : 'Add holders'}
        disabled={chosen.length === 0}
        onCancel={onClose}
        onSubmit={() => add.mutate({ params: { path }, body: { user_ids: chosen } })}
      >
        <p className="muted">
          Add everyone who has a seat: once an app has holders, a seat without one counts as unused.
        </p>
        <Field label="Search people" type="search" maxLength={200} onChange={({ target }) => setTyped(target.value)} />
        <Loaded query={people}>
          {({ data, total_count }) =>
            total_count === 0 ? (
              <Empty title="Nobody matches" />
            ) : (
              <>
                <Table
                  label="People"
                  rows={data}
                  idOf={(user) => user.id}
                  columns={[
                    {
                      title: 'Select',
                      kind: 'controls',
                      head: checkbox(
                        'Select all shown',
                        data.map((user) => user.id),
                      ),
                      cell: (user) => checkbox(`Select ${user.username}`, [user.id]),
                    },
                    { title: 'Person', cell: (user) => <Person unlinked user={user} /> },
                    {
                      title: 'Account',
                      cell: (user) =>
                        user.is_enabled ? user.is_guest && <Badge>Guest</Badge> : <Badge tone="bad">Leaver</Badge>,
                    },
                  ]}
                />
                {total_count > data.length && (
                  <p className="muted">And {count(total_count - data.length)} more. Search, or import a file.</p>
                )}
              </>
            )
          }
        </Loaded>
      </Form>
    </Dialog>
  );
}
