import { type ReactNode, useEffect } from 'react';
import { api, KEEP_PAGE, queryClient } from '../../api.ts';
import { Ago, Badge } from '../../components/figures.tsx';
import { Dialog } from '../../components/form.tsx';
import { Empty, Problem } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { moment } from '../../format.ts';
import { useList } from '../../state/list.ts';
import { type Channel, type Delivery, nameOf, typeName } from './kinds.ts';

const LOG_POLL_MS = 3_000;
const TEST_POLL_MS = 700;

function Status({ delivery: { status, attempts, next_attempt_at } }: { delivery: Delivery }): ReactNode {
  if (status === 'delivered') return <Badge tone="good">Delivered</Badge>;
  if (status === 'failed') return <Badge tone="bad">Given up</Badge>;
  if (attempts === 0 || !next_attempt_at) return <Badge>Waiting</Badge>;
  return <Badge tone="warn">Next try {moment(next_attempt_at)}</Badge>;
}

export function DeliveryLog({ channel, onClose }: { channel: Channel; onClose(): void }): ReactNode {
  const list = useList(['created_at'], { prefix: 'log_', pageSize: 10 });
  const query = api.useQuery(
    'get',
    '/v2/alert-channels/{channel_id}/deliveries',
    { params: { path: { channel_id: channel.id }, query: list.query } },
    {
      ...KEEP_PAGE,
      staleTime: 0,
      refetchInterval: ({ state }) => state.data?.data.some(({ status }) => status === 'pending') && LOG_POLL_MS,
    },
  );
  return (
    <Dialog title={`Deliveries to ${nameOf(channel)}`} wide onClose={onClose}>
      <ListTable
        label="Deliveries"
        query={query}
        list={list}
        idOf={(row) => row.id}
        empty={<Empty title="Nothing has been sent in the last 30 days" />}
        columns={[
          { title: 'When', cell: (row) => <Ago instant={row.created_at} /> },
          { title: 'What', cell: (row) => typeName(row.type) },
          { title: 'Status', cell: (row) => <Status delivery={row} /> },
          { title: 'Attempts', kind: 'number', cell: (row) => row.attempts },
          { title: 'Last error', cell: (row) => row.last_error ?? '–' },
        ]}
      />
      <div className="actions channel-close">
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
    </Dialog>
  );
}

export function TestOutcome({ channel, deliveryId }: { channel: Channel; deliveryId: string }): ReactNode {
  const { data, error } = api.useQuery(
    'get',
    '/v2/alert-channels/{channel_id}/deliveries/{delivery_id}',
    { params: { path: { channel_id: channel.id, delivery_id: deliveryId } } },
    { refetchInterval: ({ state }) => !state.error && state.data?.status === 'pending' && TEST_POLL_MS },
  );
  const attempts = data?.attempts;
  // The list shows each channel's latest attempt.
  useEffect(() => {
    if (attempts) void queryClient.invalidateQueries({ queryKey: ['get', '/v2/alert-channels'] });
  }, [attempts]);

  if (error) return <Problem error={error} />;
  const name = nameOf(channel);
  const [tone, text] = data?.last_error
    ? ['bad', `The test did not reach ${name}. ${data.last_error}.`]
    : attempts
      ? ['good', `The test was delivered to ${name}.`]
      : ['plain', `Sending a test to ${name}…`];
  return (
    <p className={`notice ${tone}`} role="status">
      {text}
    </p>
  );
}
