import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { Loaded } from '../../components/states.tsx';
import { plural } from '../../format.ts';
import { Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { PolicyStatus, type Status, usePolicy } from './policy.tsx';
import { DeletePolicy, PolicyDialog } from './policy-dialogs.tsx';

export function PolicyPanel({ app }: { app: Schemas['CatalogApp'] }): ReactNode {
  const { isAdmin } = useSession();
  const query = usePolicy(app.id);
  const policy = query.data;
  const [asked, setAsked] = useState<Status | 'delete'>();
  const close = (): void => setAsked(undefined);
  const button = (status: Status, verb: string): ReactNode => (
    <button type="button" onClick={() => setAsked(status)}>
      {policy?.status === status ? 'Edit the note' : `${verb} for all clients`}
    </button>
  );

  return (
    <Panel
      title="Policy"
      actions={
        isAdmin &&
        policy !== undefined && (
          <>
            {button('approved', 'Approve')}
            {button('prohibited', 'Prohibit')}
            {policy && (
              <button type="button" onClick={() => setAsked('delete')}>
                Delete
              </button>
            )}
          </>
        )
      }
    >
      <div className="padded">
        <Loaded query={query} rows={1}>
          {(loaded) =>
            loaded ? (
              <p className="facts">
                <PolicyStatus policy={loaded} />
                for all clients
                {loaded.exception_count > 0 &&
                  `, except ${plural(loaded.exception_count, 'client')} where staff decided otherwise`}
                {loaded.note && <span className="muted free-text">{loaded.note}</span>}
              </p>
            ) : (
              <p className="muted">There is none, so staff decide for each client.</p>
            )
          }
        </Loaded>
      </div>
      {asked && asked !== 'delete' && <PolicyDialog app={app} policy={policy} status={asked} onClose={close} />}
      {asked === 'delete' && policy && <DeletePolicy policy={policy} onClose={close} />}
    </Panel>
  );
}
