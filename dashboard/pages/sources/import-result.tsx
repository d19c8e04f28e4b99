import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { Card, Cards } from '../../components/figures.tsx';
import { Table } from '../../components/table.tsx';
import { count, days, plural } from '../../format.ts';
import { useClient } from '../../state/client.ts';

const NAMES_SHOWN = 10;

interface CountsProps {
  title: string;
  unit?: string;
  entries: { name: string; rows: number }[];
  /** What to do about them. */
  children?: ReactNode;
}

function Counts({ title, unit = 'Rows', entries, children }: CountsProps): ReactNode {
  if (entries.length === 0) return null;
  return (
    <div>
      <Table
        label={title}
        rows={entries}
        idOf={({ name }) => name}
        columns={[
          { title, cell: ({ name }) => name },
          { title: unit, kind: 'number', cell: ({ rows }) => count(rows) },
        ]}
      />
      {children && <p className="muted">{children}</p>}
    </div>
  );
}

function FileErrors({ files }: { files: Schemas['LogFile'][] }): ReactNode {
  const errors = new Set(files.flatMap((file) => file.error ?? []));
  return [...errors].map((error) => {
    const names = files.filter((file) => file.error === error).map((file) => file.name);
    return (
      <p key={error} className="notice bad" role="alert">
        <strong>{names.slice(0, NAMES_SHOWN).join(', ')}</strong>
        {names.length > NAMES_SHOWN && ` and ${count(names.length - NAMES_SHOWN)} more`}: {error}
      </p>
    );
  });
}

export function ImportResult({ result: { dry_run, files, tally } }: { result: Schemas['LogImportResult'] }): ReactNode {
  const pages = `/clients/${useClient().id}`;
  const { first_date: start_date, last_date: end_date } = tally;
  const read = files.filter((file) => file.format_title);
  const formats = [...new Set(read.map((file) => file.format_title))].join(', ');
  const skipped = tally.skipped.map(({ reason, rows }) => ({ name: reason, rows }));
  return (
    <div className="padded stack log-result">
      <p className={dry_run ? 'notice plain' : 'notice good'} role="status">
        <strong>{dry_run ? 'Preview: nothing is stored yet.' : 'Imported.'}</strong> {plural(tally.rows, 'row')} in{' '}
        {plural(read.length, 'file')} ({formats}){start_date && end_date && `, ${days({ start_date, end_date })}`}.{' '}
        {!dry_run && <Link href={`${pages}/all-apps`}>See all apps</Link>}
      </p>
      <FileErrors files={files} />
      <Cards>
        <Card label="Counted" value={count(tally.counted)} note="Rows about a person" />
        <Card label="No person" value={count(tally.unattributed)} note="These only discover an app" />
        <Card label="Not in the catalog" value={count(tally.unmatched)} note="No app claims the name" />
        <Card
          label="Not counted"
          value={count(skipped.reduce((sum, { rows }) => sum + rows, 0))}
          note="Such as blocked or failed"
        />
      </Cards>
      <div className="counts">
        <Counts title="Apps found" entries={tally.apps} />
        <Counts
          title="Products"
          unit="Holders"
          entries={tally.seats.map(({ name, holders }) => ({ name, rows: holders }))}
        >
          The file does not say how many seats are paid for. Enter that on each app’s page, to see its waste.
        </Counts>
        <Counts title="Why rows did not count" entries={skipped} />
        <Counts title="Devices with no person" entries={tally.unattributed_devices}>
          To give these their people, add a map and import again.
        </Counts>
        <Counts title="Unmatched names" entries={tally.unmatched_names}>
          After the import, add them to the catalog under <Link href={`${pages}/unmatched`}>Unmatched signals</Link>,
          and import again.
        </Counts>
      </div>
    </div>
  );
}
