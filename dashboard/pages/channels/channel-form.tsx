import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { client as http } from '../../api.ts';
import { Checkbox, Dialog, Field, Form } from '../../components/form.tsx';
import { useClients } from '../../state/client.ts';
import { type AlertType, type Channel, EVENTS, KINDS, nameOf, ONE_CHANNEL, TIMINGS } from './kinds.ts';

function ClientChoice({ chosen }: { chosen: string[] | null }): ReactNode {
  const clients = useClients();
  const [isForAll, setForAll] = useState(chosen === null);
  const [ids, setIds] = useState(chosen ?? []);
  const toggle = (id: string): void => setIds(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  return (
    <fieldset className="channel-choices">
      <legend>Clients</legend>
      <Checkbox
        label="All clients, future ones too"
        name="all"
        checked={isForAll}
        onChange={() => setForAll(!isForAll)}
      />
      {/* Apart from the boxes, so that saving before the list has loaded drops no client. */}
      {ids.map((id) => (
        <input key={id} type="hidden" name="client_ids" value={id} />
      ))}
      {!isForAll && (
        <div>
          {clients.map(({ id, name }) => (
            <Checkbox key={id} label={name} checked={ids.includes(id)} onChange={() => toggle(id)} />
          ))}
        </div>
      )}
    </fieldset>
  );
}

function Address({ kind, channel }: { kind: Channel['kind']; channel?: Channel }): ReactNode {
  if (kind === 'email')
    return (
      <Field
        label="Email address"
        name="email"
        type="email"
        required
        maxLength={254}
        defaultValue={channel?.email ?? ''}
      />
    );
  const placeholder = channel ? `Leave empty to keep the one at ${channel.url_host}` : 'https://';
  return (
    <Field
      label="URL"
      name="url"
      type="url"
      required={!channel}
      maxLength={2000}
      autoComplete="off"
      placeholder={placeholder}
    />
  );
}

function bodyOf(fields: FormData) {
  const text = (name: string): string | undefined => `${fields.get(name) ?? ''}`.trim() || undefined;
  const events = fields.getAll('events') as AlertType[];
  const client_ids = fields.has('all') ? null : (fields.getAll('client_ids') as string[]);
  if (events.length === 0) throw new Error('Choose at least one kind of alert');
  if (client_ids?.length === 0) throw new Error('Choose at least one client');
  const digest = (text('digest') ?? null) as Channel['digest'];
  return { name: text('name') ?? null, url: text('url'), email: text('email'), events, client_ids, digest };
}

interface Props {
  /** Without one, a channel is added. */
  channel?: Channel;
  onSaved(secret?: string): void;
  onClose(): void;
}

export function ChannelForm({ channel, onSaved, onClose }: Props): ReactNode {
  const [kind, setKind] = useState(channel?.kind ?? 'email');
  const save = useMutation({
    // Neither the URL nor the secret stays in the cache.
    gcTime: 0,
    async mutationFn(fields: FormData): Promise<string | undefined> {
      const body = bodyOf(fields);
      if (!channel) return (await http.POST('/v2/alert-channels', { body: { kind, ...body } })).data?.secret;
      const email = body.email === channel.email ? undefined : body.email;
      await http.PATCH(ONE_CHANNEL, { params: { path: { channel_id: channel.id } }, body: { ...body, email } });
      return undefined;
    },
    onSuccess: (secret) => onSaved(secret),
  });
  return (
    <Dialog title={channel ? `Edit ${nameOf(channel)}` : 'Add a channel'} wide onClose={onClose}>
      <Form
        action={save}
        submit={channel ? 'Save' : 'Add it'}
        onCancel={onClose}
        onSubmit={(_, form) => save.mutate(new FormData(form))}
      >
        <div className="field-row">
          <label className="field">
            Kind
            <select
              value={kind}
              disabled={Boolean(channel)}
              onChange={({ target }) => setKind(target.value as Channel['kind'])}
            >
              {Object.entries(KINDS).map(([value, { name }]) => (
                <option key={value} value={value}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          <label className="field">
            When
            <select name="digest" defaultValue={channel?.digest ?? ''}>
              {Object.entries(TIMINGS).map(([value, name]) => (
                <option key={value} value={value}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          <Field label="Name (optional)" name="name" maxLength={200} defaultValue={channel?.name ?? ''} />
        </div>
        <Address key={kind === 'email' ? 'email' : 'url'} kind={kind} channel={channel} />
        {!channel && <p className="muted">{KINDS[kind].help}</p>}
        <fieldset className="channel-choices">
          <legend>Alerts</legend>
          <div>
            {Object.entries(EVENTS).map(([type, label]) => (
              <Checkbox
                key={type}
                label={label}
                name="events"
                value={type}
                defaultChecked={channel?.events.includes(type) ?? true}
              />
            ))}
          </div>
        </fieldset>
        <ClientChoice chosen={channel?.client_ids ?? null} />
      </Form>
    </Dialog>
  );
}
