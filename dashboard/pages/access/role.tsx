import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { idsIn, Picker } from '../../components/actions/picker.tsx';
import { Checkbox, Select } from '../../components/form.tsx';
import { plural } from '../../format.ts';
import { useClients } from '../../state/client.ts';

type Access = Pick<Schemas['Me'], 'role' | 'client_ids'>;

const NAMES_SHOWN = 3;
const ROLES = [
  { id: 'viewer', name: 'Viewer: can only look' },
  { id: 'technician', name: 'Technician: works on clients' },
  { id: 'admin', name: 'Admin: everything, at every client' },
];

export function AccessFields({ access }: { access?: Access }): ReactNode {
  const clients = useClients();
  const [role, setRole] = useState<string>(access?.role ?? 'viewer');
  const [isLimited, setLimited] = useState(Boolean(access?.client_ids));
  return (
    <>
      <Select label="Role" name="role" options={ROLES} value={role} onChange={({ target }) => setRole(target.value)} />
      {role !== 'admin' && (
        <>
          <Checkbox
            label="Only some clients"
            name="limited"
            checked={isLimited}
            onChange={({ target }) => setLimited(target.checked)}
          />
          {isLimited && clients.length > 0 && (
            <Picker
              label="Clients"
              name="clients"
              from={clients}
              initial={clients.filter(({ id }) => access?.client_ids?.includes(id))}
            />
          )}
        </>
      )}
    </>
  );
}

export function accessIn(value: (name: string) => string): Access {
  return { role: value('role') as Access['role'], client_ids: value('limited') ? idsIn(value('clients')) : null };
}

export function Reachable({ ids }: { ids: string[] | null }): ReactNode {
  const names = useClients().flatMap(({ id, name }) => (ids?.includes(id) ? [name] : []));
  if (!ids) return 'All clients';
  return (
    <span className="wrapped">
      {names.length > NAMES_SHOWN ? plural(names.length, 'client') : names.join(', ') || 'None'}
    </span>
  );
}
