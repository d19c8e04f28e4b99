import { type ReactNode, useDeferredValue, useState } from 'react';
import { api, KEEP_PAGE } from '../../api.ts';
import { Logo } from '../../components/figures.tsx';
import { Field } from '../../components/form.tsx';
import { Problem } from '../../components/states.tsx';
import { count } from '../../format.ts';

const SHOWN = 50;

interface Props {
  chosenId: string | undefined;
  onChoose(id: string | undefined): void;
}

/** Chooses a catalog app that has no policy yet. */
export function CatalogSearch({ chosenId, onChoose }: Props): ReactNode {
  const [text, setText] = useState('');
  const q = useDeferredValue(text.trim()) || undefined;
  const found = api.useQuery('get', '/v2/catalog-apps', { params: { query: { q, page_size: SHOWN } } }, KEEP_PAGE);
  const apps = found.data?.data ?? [];
  const policies = api.useQuery(
    'get',
    '/v2/app-policies',
    { params: { query: { catalog_app_ids: apps.map(({ id }) => id), page_size: SHOWN } } },
    { ...KEEP_PAGE, enabled: apps.length > 0 },
  );
  const more = (found.data?.total_count ?? 0) - apps.length;
  return (
    <>
      <Field
        label="Search the catalog"
        type="search"
        autoComplete="off"
        maxLength={200}
        onChange={({ target }) => {
          setText(target.value);
          // A choice that is no longer on screen must not be saved.
          onChoose(undefined);
        }}
      />
      <fieldset className="choices" aria-label="App" aria-busy={found.isPending || found.isPlaceholderData}>
        {apps.map((app) => {
          const status = policies.data?.data.find((policy) => policy.catalog_app_id === app.id)?.status;
          return (
            <label key={app.id} className="checkbox">
              <input
                type="radio"
                name="app"
                checked={app.id === chosenId}
                disabled={Boolean(status) || found.isPlaceholderData}
                onChange={() => onChoose(app.id)}
              />
              <Logo app={app} /> {app.canonical_name} {status && <small>Already {status}</small>}
            </label>
          );
        })}
        {found.data?.total_count === 0 && <p className="muted">No app in the catalog matches.</p>}
        {more > 0 && <p className="muted">Search to find any of {count(more)} more.</p>}
      </fieldset>
      <Problem error={found.error} />
    </>
  );
}
