import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import type { Schemas } from '../../../client/index.ts';
import { api, client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { leave } from '../../components/actions/jobs.ts';
import { CatalogPicker, idsIn } from '../../components/actions/picker.tsx';
import { Details } from '../../components/details.tsx';
import { Loaded } from '../../components/states.tsx';
import { Table } from '../../components/table.tsx';
import { capitalised } from '../../format.ts';
import { Back, Page, Panel } from '../../layout/page.tsx';
import { useSession } from '../../session/session.ts';
import { AppFields, appIn, Ownership } from './fields.tsx';
import { RULES, type RuleKind, Rules } from './rules.tsx';

type App = Schemas['CatalogApp'];

const APP = '/v2/catalog-apps/{catalog_app_id}';
const paramsOf = (id: string): { path: { catalog_app_id: string } } => ({ path: { catalog_app_id: id } });

function SuiteMembers({ app, canEdit }: { app: App; canEdit: boolean }): ReactNode {
  const found = useQueries({
    queries: app.member_ids.map((id) => api.queryOptions('get', APP, { params: paramsOf(id) })),
  });
  const members = app.member_ids.map((id, at) => ({ id, name: found[at]?.data?.canonical_name ?? '…' }));
  if (members.length === 0 && !canEdit) return null;
  return (
    <Panel
      title="Suite members"
      subtitle="A suite's seat is in use when any of these apps is"
      actions={
        canEdit && (
          <Action
            label="Choose members"
            title={`The apps in ${app.canonical_name}`}
            submit="Save"
            run={(value) =>
              client.PATCH(APP, { params: paramsOf(app.id), body: { member_ids: idsIn(value('members')) } })
            }
          >
            <CatalogPicker label="Members" name="members" initial={members} except={[app.id]} />
          </Action>
        )
      }
    >
      {members.length === 0 ? (
        <p className="padded muted">None, so it is not a suite</p>
      ) : (
        <Table
          label="Suite members"
          rows={members}
          idOf={({ id }) => id}
          columns={[{ title: 'App', cell: ({ id, name }) => <Link href={`/catalog/${id}`}>{name}</Link> }]}
        />
      )}
    </Panel>
  );
}

function AppActions({ app }: { app: App }): ReactNode {
  const params = paramsOf(app.id);
  async function remove(): Promise<void> {
    await client.DELETE(APP, { params });
    leave(app.id, '/catalog');
  }
  return (
    <>
      <Action
        label="Edit"
        title={`Edit ${app.canonical_name}`}
        submit="Save"
        run={(value) => client.PATCH(APP, { params, body: appIn(value) })}
      >
        <AppFields app={app} />
      </Action>
      <Action
        label="Delete"
        title={`Delete ${app.canonical_name}?`}
        submit="Delete this app"
        look="danger"
        run={remove}
      >
        <p>Its patterns, aliases and sign-in names are lost with it. An app that a client has cannot be deleted.</p>
      </Action>
    </>
  );
}

export function CatalogApp(): ReactNode {
  const { isAdmin } = useSession();
  const query = api.useQuery('get', APP, { params: paramsOf(useParams<{ catalogAppId: string }>().catalogAppId) });
  return (
    <Loaded query={query}>
      {(app) => (
        <Page
          title={app.canonical_name}
          subtitle={app.description}
          above={<Back href="/catalog">Catalog</Back>}
          actions={isAdmin && !app.is_shared && <AppActions app={app} />}
        >
          <Panel title="Details" subtitle={app.is_shared && 'Only the operator changes what is shared.'}>
            <Details
              of={{
                Entry: <Ownership isShared={app.is_shared} />,
                Type: capitalised(app.type),
                Vendor: app.vendor?.name,
                Categories: app.categories.map(({ name }) => name).join(', '),
              }}
            />
          </Panel>
          <div className="halves">
            {(Object.keys(RULES) as RuleKind[]).map((kind) => (
              <Rules key={kind} kind={kind} appId={app.id} />
            ))}
            <SuiteMembers app={app} canEdit={isAdmin && !app.is_shared} />
          </div>
        </Page>
      )}
    </Loaded>
  );
}
