import type { ReactNode } from 'react';
import { Page } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useClient } from '../../state/client.ts';
import { Connections } from './connections.tsx';
import { ImportLogs } from './import-logs.tsx';
import { Jobs } from './jobs.tsx';
import { SourceList } from './source-list.tsx';

/** One panel for each way of getting data in, and then what has come in. */
export function Sources(): ReactNode {
  const { canWrite } = useSession();
  return (
    <Page title="Data sources" subtitle={useClient().name}>
      <Connections />
      {canWrite && <ImportLogs />}
      <SourceList />
      <Jobs />
    </Page>
  );
}
