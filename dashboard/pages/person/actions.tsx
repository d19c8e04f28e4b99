import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { client } from '../../api.ts';
import { Action } from '../../components/actions/action.tsx';
import { followJob, leave } from '../../components/actions/jobs.ts';
import { idsIn, oneIn, PeoplePicker, Picker } from '../../components/actions/picker.tsx';
import { Checkbox } from '../../components/form.tsx';
import { useSession } from '../../session/session.ts';
import { useClient, useDepartments } from '../../state/client.ts';
import { StandingFields, standingIn } from '../people/standing.tsx';

const USER = '/v2/clients/{client_id}/users/{user_id}';

export function PersonActions({ user }: { user: Schemas['User'] }): ReactNode {
  const { canWrite, isAdmin } = useSession();
  const { id } = useClient();
  const departments = useDepartments();
  const params = { path: { client_id: id, user_id: user.id } };
  if (!canWrite) return null;
  return (
    <>
      <Action
        label="Edit"
        title={`Edit ${user.username}`}
        submit="Save"
        run={(value) =>
          client.PATCH(USER, { params, body: { ...standingIn(value), department_ids: idsIn(value('departments')) } })
        }
      >
        <StandingFields user={user} />
        <Picker label="Departments" name="departments" from={departments} initial={user.departments} />
      </Action>
      <Action
        label="Merge"
        title={`Merge a duplicate into ${user.username}`}
        submit="Merge for good"
        run={async (value, report) => {
          const body = { user_id: oneIn(value('duplicate'), 'the duplicate') };
          await followJob(id, await client.POST(`${USER}/merge`, { params, body }), report);
        }}
      >
        <PeoplePicker label="The duplicate" name="duplicate" single except={[user.id]} />
        <p className="notice warn">
          The duplicate is gone for good. {user.username} gains its usage, seats, devices and departments, and its key
          as an alias.
        </p>
      </Action>
      <Action
        label="Delete"
        title={`Delete ${user.username}?`}
        submit="Delete this person"
        look="danger"
        run={async (_, report) => {
          await followJob(id, await client.DELETE(USER, { params }), report);
          leave(user.id, `/clients/${id}/people`);
        }}
      >
        <p>
          For someone who was added by mistake. Their record and heartbeats are lost, and a later report or import can
          add them again. Someone with usage must be merged or erased instead.
        </p>
      </Action>
      {isAdmin && (
        <Action
          label="Erase"
          title={`Erase ${user.username}?`}
          submit="Erase for good"
          look="danger"
          run={async (_, report) => {
            await followJob(id, await client.POST(`${USER}/erase`, { params }), report);
            leave(user.id, `/clients/${id}/people`);
          }}
        >
          <p>
            Their name, usage and heartbeats leave every total, and later reports and imports will not bring them back.
            This client's export files are deleted too.
          </p>
          <Checkbox label="I understand that this cannot be undone" required />
        </Action>
      )}
    </>
  );
}
