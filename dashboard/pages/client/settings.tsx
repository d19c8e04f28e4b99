import type { ReactNode } from 'react';
import { client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { followJob, leave } from '../../components/actions/jobs.ts';
import { CurrencyField } from '../../components/currency.tsx';
import { Details } from '../../components/details.tsx';
import { Checkbox, Field } from '../../components/form.tsx';
import { TimeZoneField } from '../../components/time-zone.tsx';
import { day, plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { Collection } from '../deploy/collection.tsx';

const CLIENT = '/v2/clients/{client_id}';

function General(): ReactNode {
  const { path, name, timezone, currency, created_at } = useClient();
  const save = (value: (name: string) => string): Promise<unknown> =>
    client.PATCH(CLIENT, {
      params: { path },
      body: { name: value('name'), timezone: value('timezone'), currency: value('currency') || null },
    });
  return (
    <Panel
      title="Details"
      actions={
        useSession().canWrite && (
          <Action label="Edit" title={`Edit ${name}`} submit="Save" run={save}>
            <Field label="Name" name="name" maxLength={200} defaultValue={name} required />
            <TimeZoneField current={timezone} />
            <CurrencyField current={currency} />
            <p className="muted">Stored usage keeps its dates, and prices are not converted.</p>
          </Action>
        )
      }
    >
      <Details of={{ Name: name, 'Time zone': timezone, Currency: currency, Added: day(created_at) }} />
    </Panel>
  );
}

function Retention(): ReactNode {
  const { path, retention_days } = useClient();
  const save = (value: (name: string) => string): Promise<unknown> =>
    client.PATCH(CLIENT, { params: { path }, body: { retention_days: value('days') ? Number(value('days')) : null } });
  return (
    <Panel
      title="Retention"
      subtitle={retention_days ? `Usage is kept for ${plural(retention_days, 'day')}.` : 'All usage is kept.'}
      actions={
        useSession().isAdmin && (
          <Action label="Change retention" title="How long usage is kept" submit="Save" run={save}>
            <Field
              label="Days to keep"
              name="days"
              type="number"
              min={1}
              max={36_500}
              placeholder="Empty keeps all"
              defaultValue={retention_days ?? ''}
            />
            <p className="notice warn">Older usage and heartbeats are deleted for good, once a day.</p>
          </Action>
        )
      }
    />
  );
}

function Deletion(): ReactNode {
  const { id, path, name } = useClient();
  async function remove(value: (name: string) => string, report: (progress: number) => void): Promise<void> {
    await followJob(
      id,
      await client.DELETE(CLIENT, { params: { path, query: { purge: Boolean(value('purge')) } } }),
      report,
    );
    leave(id, '/');
  }
  return (
    <Panel
      title="Delete this client"
      subtitle="For a client that has left you."
      actions={
        <Action label="Delete" title={`Delete ${name}?`} submit="Delete this client" look="danger" run={remove}>
          <p>
            Its people, devices, apps, licences and usage disappear, and its agents stop reporting. After 30 days all of
            it is purged from the database, and only the audit log remains.
          </p>
          <Checkbox label="Purge it now, without the 30 days" name="purge" />
          <Checkbox label={`I want to lose the data of ${name}`} required />
        </Action>
      }
    />
  );
}

export function ClientSettings(): ReactNode {
  const { isAdmin } = useSession();
  return (
    <Page title="Client settings" subtitle={useClient().name}>
      <div className="stack narrow">
        <General />
        <Collection title="What is collected" />
        <Retention />
        {isAdmin && <Deletion />}
      </div>
    </Page>
  );
}
