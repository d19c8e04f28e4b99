import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Copyable } from '../../components/controls.tsx';
import { Ago, Badge } from '../../components/figures.tsx';
import { Dialog, Form } from '../../components/form.tsx';
import { Empty, Problem } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { ChannelForm } from './channel-form.tsx';
import { DeliveryLog, TestOutcome } from './deliveries.tsx';
import { type Channel, EVENTS, KINDS, nameOf, ONE_CHANNEL, TIMINGS, typeName } from './kinds.ts';

type Open =
  { dialog: 'add' } | { dialog: 'edit' | 'log' | 'delete'; channel: Channel } | { dialog: 'secret'; secret: string };

function Secret({ secret, onClose }: { secret: string; onClose(): void }): ReactNode {
  return (
    <Dialog title="The webhook's signing secret" onClose={onClose}>
      <p>
        Copy it now, since it is not shown again. Your receiver uses it to check that a request came from Sightline.
      </p>
      <Copyable label="the secret" text={secret} />
      <div className="actions channel-close">
        <button type="button" className="primary" onClick={onClose}>
          Done
        </button>
      </div>
    </Dialog>
  );
}

function DeleteChannel({ channel, onClose }: { channel: Channel; onClose(): void }): ReactNode {
  const remove = api.useMutation('delete', ONE_CHANNEL, { onSuccess: onClose });
  const params = { path: { channel_id: channel.id } };
  return (
    <Dialog title={`Delete ${nameOf(channel)}?`} onClose={onClose}>
      <Form action={remove} submit="Delete it" onCancel={onClose} onSubmit={() => remove.mutate({ params })}>
        <p>Its address and its log are deleted, and what is waiting is not sent. The alerts themselves stay.</p>
      </Form>
    </Dialog>
  );
}

function LastAttempt({ channel: { last_attempt_at, last_error } }: { channel: Channel }): ReactNode {
  if (!last_attempt_at) return <span className="muted">Nothing sent yet</span>;
  return (
    <span title={last_error ?? undefined}>
      <Badge tone={last_error ? 'bad' : 'good'}>{last_error ? 'Failed' : 'Delivered'}</Badge>{' '}
      <Ago instant={last_attempt_at} />
    </span>
  );
}

function Described({ main, note }: { main: string; note: string }): ReactNode {
  return (
    <>
      {main}
      <br />
      <small className="muted">{note}</small>
    </>
  );
}

function eventsOf({ events }: Channel): string {
  if (events.length === Object.keys(EVENTS).length) return 'All alerts';
  return events.length > 2 ? plural(events.length, 'kind of alert', 'kinds of alert') : events.map(typeName).join(', ');
}

const clientsOf = ({ client_ids }: Channel): string =>
  client_ids ? plural(client_ids.length, 'client') : 'All clients';
const addressOf = ({ kind, name, email, url_host }: Channel): string =>
  name ? `${KINDS[kind].name} · ${email ?? url_host}` : KINDS[kind].name;

export function Channels(): ReactNode {
  const list = useList(['name']);
  const query = api.useQuery('get', '/v2/alert-channels', { params: { query: list.query } }, KEEP_PAGE);
  const test = api.useMutation('post', `${ONE_CHANNEL}/test`);
  const [open, setOpen] = useState<Open>();
  const close = (): void => setOpen(undefined);
  const tested = query.data?.data.find(({ id }) => id === test.variables?.params.path.channel_id);

  function controls(channel: Channel): ReactNode {
    const button = (label: string, onClick: () => void): ReactNode => (
      <button type="button" aria-label={`${label}: ${nameOf(channel)}`} onClick={onClick}>
        {label}
      </button>
    );
    return (
      <div className="actions">
        {button('Send a test', () => test.mutate({ params: { path: { channel_id: channel.id } } }))}
        {button('Log', () => setOpen({ dialog: 'log', channel }))}
        {button('Edit', () => setOpen({ dialog: 'edit', channel }))}
        {button('Delete', () => {
          // Its test would be asked for again once the channel is gone.
          test.reset();
          setOpen({ dialog: 'delete', channel });
        })}
      </div>
    );
  }

  return (
    <Page
      title="Channels"
      subtitle="Send alerts to your ticket system, your chat or a program of your own."
      actions={
        <button type="button" className="primary" onClick={() => setOpen({ dialog: 'add' })}>
          <Plus /> Add a channel
        </button>
      }
    >
      <Problem error={test.error} />
      {tested && test.data && <TestOutcome key={test.data.id} channel={tested} deliveryId={test.data.id} />}
      <Panel title="Where alerts go">
        <ListTable
          label="Channels"
          query={query}
          list={list}
          idOf={(row) => row.id}
          empty={<Empty title="No channels yet">Until you add one, alerts show only in the dashboard.</Empty>}
          columns={[
            { title: 'Channel', sort: 'name', cell: (row) => <Described main={nameOf(row)} note={addressOf(row)} /> },
            { title: 'Gets', cell: (row) => <Described main={eventsOf(row)} note={clientsOf(row)} /> },
            { title: 'When', cell: (row) => TIMINGS[row.digest ?? ''] },
            { title: 'Last attempt', cell: (row) => <LastAttempt channel={row} /> },
            { title: 'Actions', kind: 'controls', cell: controls },
          ]}
        />
      </Panel>
      {open?.dialog === 'add' && (
        <ChannelForm onClose={close} onSaved={(secret) => setOpen(secret ? { dialog: 'secret', secret } : undefined)} />
      )}
      {open?.dialog === 'edit' && <ChannelForm channel={open.channel} onClose={close} onSaved={close} />}
      {open?.dialog === 'secret' && <Secret secret={open.secret} onClose={close} />}
      {open?.dialog === 'log' && <DeliveryLog channel={open.channel} onClose={close} />}
      {open?.dialog === 'delete' && <DeleteChannel channel={open.channel} onClose={close} />}
    </Page>
  );
}
