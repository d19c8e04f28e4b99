import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { api, client, KEEP_PAGE } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { Copyable, Search } from '../../components/controls.tsx';
import { Badge } from '../../components/figures.tsx';
import { Field } from '../../components/form.tsx';
import { Empty } from '../../components/states.tsx';
import { ListTable } from '../../components/table.tsx';
import { capitalised, moment } from '../../format.ts';
import { Page, Panel } from '../../layout/page.tsx';
import { useList } from '../../state/list.ts';
import { useUrl } from '../../state/url.ts';
import { AccessFields, accessIn, Reachable } from './role.tsx';

type Member = Schemas['PartnerUser'];

const MEMBER = '/v2/partner-users/{partner_user_id}';

function MemberFields({ member }: { member?: Member }): ReactNode {
  return (
    <>
      <Field label="Name" name="name" maxLength={200} defaultValue={member?.display_name} required />
      <Field label="Email" name="email" type="email" maxLength={254} defaultValue={member?.email} required />
      <AccessFields access={member} />
    </>
  );
}

function memberIn(value: (name: string) => string): Pick<Member, 'display_name' | 'email' | 'role' | 'client_ids'> {
  return { display_name: value('name'), email: value('email'), ...accessIn(value) };
}

function showCode({ data }: { data?: Member & { invitation_code: string } }): ReactNode {
  if (!data) return null;
  return (
    <>
      <p>
        Give this code to {data.display_name}, who signs in at {location.origin} and enters it
        {data.invitation_expires_at && ` before ${moment(data.invitation_expires_at)}`}.
      </p>
      <Copyable label="the code" text={data.invitation_code} />
      <p className="notice warn">It is shown only now, and Sightline does not send it.</p>
    </>
  );
}

function Status({ member: { status, invitation_expires_at } }: { member: Member }): ReactNode {
  if (status === 'active') return <Badge tone="good">Active</Badge>;
  return Date.parse(invitation_expires_at ?? '') < Date.now() ? (
    <Badge tone="warn">Code expired</Badge>
  ) : (
    <Badge>Invited</Badge>
  );
}

function MemberActions({ member }: { member: Member }): ReactNode {
  const params = { path: { partner_user_id: member.id } };
  const name = member.display_name;
  return (
    <span className="row-actions">
      <Action
        inRow
        label="Edit"
        title={`Edit ${name}`}
        submit="Save"
        run={(value) => client.PATCH(MEMBER, { params, body: memberIn(value) })}
      >
        <MemberFields member={member} />
      </Action>
      <Action
        inRow
        label="New code"
        title={`New code for ${name}`}
        submit="Make a code"
        run={() => client.POST(`${MEMBER}/invitations`, { params })}
        outcome={showCode}
      >
        <p>For a lost or expired invitation, or a new sign-in. The old code stops working.</p>
      </Action>
      <Action
        inRow
        label="Remove"
        title={`Remove ${name}`}
        submit="Remove"
        look="danger"
        run={() => client.DELETE(MEMBER, { params })}
      >
        <p>Their sign-in stops working at once. What they did keeps their name.</p>
      </Action>
    </span>
  );
}

export function Staff(): ReactNode {
  const list = useList(['display_name', 'email']);
  const q = useUrl().get('q');
  const query = api.useQuery('get', '/v2/partner-users', { params: { query: { ...list.query, q } } }, KEEP_PAGE);
  return (
    <Page
      title="Staff"
      actions={
        <Action
          label="Invite a colleague"
          title="Invite a colleague"
          submit="Invite"
          look="primary"
          run={(value) => client.POST('/v2/partner-users', { body: memberIn(value) })}
          outcome={showCode}
        >
          <MemberFields />
        </Action>
      }
    >
      <Panel title="Who can sign in" actions={<Search label="Search staff" />}>
        <ListTable
          label="Staff"
          query={query}
          list={list}
          idOf={(member) => member.id}
          empty={<Empty title="Nobody matches" />}
          columns={[
            { title: 'Name', sort: 'display_name', cell: (member) => <strong>{member.display_name}</strong> },
            { title: 'Email', sort: 'email', cell: (member) => member.email },
            { title: 'Role', cell: (member) => capitalised(member.role) },
            { title: 'Clients', cell: (member) => <Reachable ids={member.client_ids} /> },
            { title: 'Status', cell: (member) => <Status member={member} /> },
            { title: 'Actions', kind: 'controls', cell: (member) => <MemberActions member={member} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
