import { type ReactNode, useState } from 'react';
import { Field } from '../../components/form.tsx';
import { Problem } from '../../components/states.tsx';
import { Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { DropZone } from './drop-zone.tsx';
import { ImportResult } from './import-result.tsx';
import { type Order, useLogImport } from './use-log-import.ts';

type Draft = Omit<Order, 'dry_run'>;

export function ImportLogs(): ReactNode {
  const { timezone } = useClient();
  const [draft, setDraft] = useState<Draft>({ files: [] });
  const { action, progress } = useLogImport();
  const { isPending, data: result } = action;
  const isIdle = draft.files.length > 0 && !isPending;

  function change(changes: Partial<Draft>): void {
    setDraft({ ...draft, ...changes });
    // A preview speaks only for the files and options that it was given.
    action.reset();
  }
  function start(dry_run: boolean): void {
    action.mutate({ ...draft, dry_run }, { onSuccess: () => dry_run || setDraft({ ...draft, files: [] }) });
  }

  return (
    <Panel
      title="Import logs"
      subtitle="Sign-in logs, DNS, proxy and firewall logs, and Microsoft 365 reports. The files are deleted once they are read."
    >
      <form
        className="padded"
        onSubmit={(event) => {
          event.preventDefault();
          start((event.nativeEvent as SubmitEvent).submitter?.getAttribute('name') !== 'import');
        }}
      >
        <DropZone files={draft.files} disabled={isPending} onChange={(files) => change({ files })} />
        <fieldset className="field-row log-options" disabled={isPending}>
          <Field
            label="Map of devices to people (optional CSV: device, user_key)"
            type="file"
            accept=".csv,.tsv,.txt"
            // Otherwise choosing the same file again, once it has been mended, would be no change.
            onClick={({ currentTarget }) => {
              currentTarget.value = '';
              change({ map: undefined });
            }}
            onChange={({ target }) => change({ map: target.files?.[0] })}
          />
          <Field
            label="Year, if the log has none"
            type="number"
            min={2015}
            max={2999}
            onChange={({ target }) => change({ year: target.valueAsNumber || undefined })}
          />
          <Field
            label="Time zone, if the log has none"
            list="log-zones"
            placeholder={timezone}
            maxLength={64}
            onChange={({ target }) => change({ timezone: target.value.trim() || undefined })}
          />
          <datalist id="log-zones">
            {Intl.supportedValuesOf('timeZone').map((zone) => (
              <option key={zone} value={zone} />
            ))}
          </datalist>
        </fieldset>
        <Problem error={action.error} />
        <div className="actions">
          {isPending && (
            <label className="facts">
              {progress.stage} <progress value={progress.share} />
            </label>
          )}
          <button type="submit" className={result?.dry_run ? undefined : 'primary'} disabled={!isIdle}>
            Preview
          </button>
          <button type="submit" name="import" className={result?.dry_run ? 'primary' : undefined} disabled={!isIdle}>
            Import
          </button>
        </div>
      </form>
      {result && <ImportResult result={result} />}
    </Panel>
  );
}
