import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useDeferredValue, useId, useState } from 'react';
import { client, KEEP_PAGE } from '../../api.ts';
import { useClient } from '../../state/client.ts';
import { Checkbox } from '../form.tsx';
import { Loaded } from '../states.tsx';

const SHOWN = 50;

interface Option {
  id: string;
  name: string;
}

interface Props {
  label: string;
  /** The form's field, which holds the chosen ids for `idsIn` or `oneIn`. */
  name: string;
  single?: boolean;
  initial?: Option[];
  /** Ids that are not offered. */
  except?: string[];
}

export const idsIn = (value: string): string[] => value.split(',').filter(Boolean);

export function oneIn(value: string, what: string): string {
  if (!value) throw new Error(`Choose ${what}`);
  return value;
}

/** Chooses from a list of any length. What is chosen stays in sight whatever is searched for. */
export function Picker(props: Props & { from: Option[] | ((q?: string) => Promise<Option[]>) }): ReactNode {
  const { label, name, single, initial = [], except = [], from } = props;
  const id = useId();
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState(initial);
  const q = useDeferredValue(typed.trim());
  const found = useQuery({
    queryKey: ['picker', id, q, Array.isArray(from) && from],
    queryFn: () =>
      Array.isArray(from)
        ? from.filter((each) => each.name.toLowerCase().includes(q.toLowerCase()))
        : from(q || undefined),
    gcTime: 0,
    ...KEEP_PAGE,
  });
  const choose = (option: Option, isOn: boolean): void =>
    setChosen([...(single ? [] : chosen.filter((each) => each.id !== option.id)), ...(isOn ? [option] : [])]);

  return (
    <fieldset className="picker">
      <legend>{label}</legend>
      <input type="hidden" name={name} value={chosen.map((each) => each.id).join()} />
      <input
        type="search"
        aria-label={`Search: ${label}`}
        placeholder="Search"
        maxLength={200}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      />
      <Loaded query={found} rows={3}>
        {(options) => (
          <div className="options">
            {[...chosen.filter((each) => !options.some((option) => option.id === each.id)), ...options]
              .filter((option) => !except.includes(option.id))
              .map((option) => (
                <Checkbox
                  key={option.id}
                  label={option.name}
                  type={single ? 'radio' : 'checkbox'}
                  name={id}
                  checked={chosen.some((each) => each.id === option.id)}
                  onChange={({ target }) => choose(option, target.checked)}
                />
              ))}
            {options.length === 0 && <small>Nothing found</small>}
            {!Array.isArray(from) && options.length === SHOWN && <small>Search to find others</small>}
          </div>
        )}
      </Loaded>
    </fieldset>
  );
}

export function PeoplePicker(props: Props): ReactNode {
  const { path } = useClient();
  async function find(q?: string): Promise<Option[]> {
    const { data } = await client.GET('/v2/clients/{client_id}/users', {
      params: { path, query: { q, page_size: SHOWN } },
    });
    return (data?.data ?? []).map(({ id, username, user_key }) => ({
      id,
      name: username === user_key ? username : `${username} (${user_key})`,
    }));
  }
  return <Picker {...props} from={find} />;
}

export function CatalogPicker(props: Props): ReactNode {
  async function find(q?: string): Promise<Option[]> {
    const { data } = await client.GET('/v2/catalog-apps', { params: { query: { q, page_size: SHOWN } } });
    return (data?.data ?? []).map(({ id, canonical_name }) => ({ id, name: canonical_name }));
  }
  return <Picker {...props} from={find} />;
}
