import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, client, KEEP_PAGE, queryClient } from '../../api.ts';
import { JOB_POLL_MS } from '../../components/actions/jobs.ts';
import { Filter } from '../../components/controls.tsx';
import { Ago, Badge } from '../../components/figures.tsx';
import { Empty, Problem } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { Panel } from '../../layout/page.tsx';
import { useClient } from '../../state/client.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { StartExport } from './start-export.tsx';

type Job = Schemas['Job'];

const KINDS: Record<string, string> = {
  export: 'Export',
  import_log: 'Log import',
  sync_connection: 'Sync',
  remove_source: 'Removal of a source',
  erase_user: 'Erasure of a person',
  delete_user: 'Deletion of a person',
  merge_users: 'Merge of two people',
  apply_retention: 'Removal of old usage',
};

const isUnfinished = ({ status }: Job): boolean => status === 'pending' || status === 'running';

function State({ job }: { job: Job }): ReactNode {
  if (job.status === 'running') return <progress aria-label="Running" value={job.progress || undefined} />;
  if (job.status === 'pending') return <Badge>Waiting</Badge>;
  if (job.status === 'done') return <Badge tone="good">Done</Badge>;
  return (
    <span className="wrapped">
      <Badge tone="bad">Failed</Badge> {job.error}
    </span>
  );
}

function Download({ id }: { id: string }): ReactNode {
  const path = { ...useClient().path, export_id: id };
  const download = useMutation({
    meta: { changesNothing: true },
    async mutationFn() {
      const { data } = await client.GET('/v2/clients/{client_id}/analytics/exports/{export_id}/link', {
        params: { path },
      });
      if (data) location.assign(data.url);
    },
  });
  return (
    <>
      <button type="button" onClick={() => download.mutate()}>
        Download
      </button>
      <Problem error={download.error} />
    </>
  );
}

export function Jobs(): ReactNode {
  const { path } = useClient();
  const url = useUrl();
  const list = useList(['created_at'], { prefix: 'jobs_', pageSize: 10 });
  const kind = Object.keys(KINDS).find((each) => each === url.get('job'));
  const query = api.useQuery(
    'get',
    '/v2/clients/{client_id}/jobs',
    { params: { path, query: { ...list.query, kind } } },
    { ...KEEP_PAGE, refetchInterval: ({ state }) => (state.data?.data.some(isUnfinished) ? JOB_POLL_MS : false) },
  );
  // A job that ends has changed what the other panels show.
  const unfinished = query.data?.data.filter(isUnfinished).length ?? 0;
  const before = useRef(0);
  useEffect(() => {
    if (unfinished < before.current) void queryClient.invalidateQueries();
    before.current = unfinished;
  }, [unfinished]);

  return (
    <Panel
      title="Jobs and exports"
      actions={
        <>
          <Filter
            label="Kind of job"
            name="job"
            all="All jobs"
            options={Object.entries(KINDS).map(([id, name]) => ({ id, name }))}
          />
          <StartExport />
        </>
      }
    >
      <ListTable
        label="Jobs"
        query={query}
        list={list}
        idOf={(job) => job.id}
        empty={<Empty title="No such job has run" />}
        columns={[
          { title: 'Job', cell: (job) => KINDS[job.kind] ?? job.kind },
          { title: 'State', cell: (job) => <State job={job} /> },
          { title: 'Started', sort: 'created_at', cell: (job) => <Ago instant={job.created_at} /> },
          {
            title: 'File',
            kind: 'controls',
            cell: (job) => job.kind === 'export' && job.status === 'done' && <Download id={job.id} />,
          },
        ]}
      />
    </Panel>
  );
}
