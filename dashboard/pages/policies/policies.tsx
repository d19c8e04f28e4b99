import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Filter, Search } from '../../components/controls.tsx';
import { CatalogAppLink } from '../../components/figures.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { count, plural } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { type Policy, PolicyStatus, STATUSES } from './policy.tsx';
import { DeletePolicy, PolicyDialog } from './policy-dialogs.tsx';

export function Policies(): ReactNode {
  const { isAdmin } = useSession();
  const url = useUrl();
  const list = useList(['canonical_name']);
  const [q, status] = [url.get('q'), STATUSES.find(({ id }) => id === url.get('status'))?.id];
  const query = api.useQuery('get', '/v2/app-policies', { params: { query: { ...list.query, q, status } } }, KEEP_PAGE);
  const [dialog, setDialog] = useState<ReactNode>();
  const close = (): void => setDialog(undefined);

  const controls = (policy: Policy): ReactNode => (
    <div className="actions">
      <button
        type="button"
        aria-label={`Change the policy for ${policy.catalog_app.canonical_name}`}
        onClick={() => setDialog(<PolicyDialog app={policy.catalog_app} policy={policy} onClose={close} />)}
      >
        Change
      </button>
      <button
        type="button"
        aria-label={`Delete the policy for ${policy.catalog_app.canonical_name}`}
        onClick={() => setDialog(<DeletePolicy policy={policy} onClose={close} />)}
      >
        Delete
      </button>
    </div>
  );

  return (
    <Page
      title="Policies"
      subtitle="Approve or prohibit an app once, for all clients"
      actions={
        isAdmin && (
          <button type="button" className="primary" onClick={() => setDialog(<PolicyDialog onClose={close} />)}>
            <Plus /> Add a policy
          </button>
        )
      }
    >
      <Panel
        title="Apps with a policy"
        subtitle={query.data && plural(query.data.total_count, 'app')}
        actions={
          <>
            <Search label="Search policies" />
            <Filter label="Show" name="status" all="Any status" options={STATUSES} />
          </>
        }
      >
        <ListTable
          label="Policies"
          query={query}
          list={list}
          idOf={(policy) => policy.id}
          empty={
            q || status ? (
              <Empty title="No policy matches" />
            ) : (
              <Empty title="No policies yet">
                {isAdmin ? 'Add one to decide for all clients at once.' : 'An admin can add one.'}
              </Empty>
            )
          }
          columns={[
            { title: 'App', sort: 'canonical_name', cell: (policy) => <CatalogAppLink app={policy.catalog_app} /> },
            { title: 'Status', cell: (policy) => <PolicyStatus policy={policy} /> },
            { title: 'Clients', kind: 'number', cell: (policy) => count(policy.client_count) },
            { title: 'Exceptions', kind: 'number', cell: (policy) => count(policy.exception_count) },
            { title: 'Note', cell: (policy) => <span className="free-text">{policy.note}</span> },
            isAdmin && { title: 'Actions', kind: 'controls', cell: controls },
          ]}
        />
      </Panel>
      {dialog}
    </Page>
  );
}
