import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Field, Select } from '../../components/form.tsx';
import { useClient } from '../../state/client.ts';
import { usePeriod } from '../../state/period.ts';

const KINDS = [
  { id: 'usage_reports', name: 'Each person, app and day' },
  { id: 'utilization', name: 'Each app' },
];

export function StartExport(): ReactNode {
  const { path, timezone } = useClient();
  const { range } = usePeriod(timezone);
  function start(value: (name: string) => string): Promise<unknown> {
    const body = {
      kind: value('kind') as Schemas['ExportJob']['kind'],
      start_date: value('from'),
      end_date: value('to'),
    };
    return client.POST('/v2/clients/{client_id}/analytics/exports', { params: { path }, body });
  }
  return (
    <Action
      label={
        <>
          <Download /> Export CSV
        </>
      }
      title="Export usage"
      submit="Start the export"
      run={start}
    >
      <Select label="One row for" name="kind" options={KINDS} />
      <div className="field-row">
        <Field label="First day" name="from" type="date" defaultValue={range.start_date} required />
        <Field label="Last day" name="to" type="date" defaultValue={range.end_date} required />
      </div>
      <p className="muted">Up to 366 days. The file appears among the jobs, and is kept for 7 days.</p>
    </Action>
  );
}
