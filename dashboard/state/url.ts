// The period, the filters and the sort live in the URL, so that any view can be reloaded, shared and gone back to.
import { useSearchParams } from 'wouter';

export type Changes = Record<string, string | undefined>;

export interface Url {
  get(name: string): string | undefined;
  /** The first option unless the URL names another. */
  oneOf<const Option extends string>(name: string, options: readonly [Option, ...Option[]]): Option;
  set(changes: Changes, options?: { replace?: boolean }): void;
  /** This page with some changes. */
  href(changes: Changes): string;
  /** Another page, for the same period. */
  keepingPeriod(path: string, changes?: Changes): string;
}

const PERIOD = ['period', 'from', 'to', 'compare'];

function changed(params: Iterable<[string, string]>, changes: Changes): URLSearchParams {
  const entries = Object.entries({ ...Object.fromEntries(params), ...changes });
  return new URLSearchParams(entries.filter((entry): entry is [string, string] => Boolean(entry[1])));
}

const joined = (path: string, params: URLSearchParams): string => (params.size > 0 ? `${path}?${params}` : path);

export function useUrl(): Url {
  const [params, setParams] = useSearchParams();
  return {
    get: (name) => params.get(name) || undefined,
    oneOf: (name, options) => options.find((option) => option === params.get(name)) ?? options[0],
    set: (changes, options) => setParams((current) => changed(current, changes), options),
    href: (changes) => joined(location.pathname, changed(params, changes)),
    keepingPeriod: (path, changes = {}) =>
      joined(
        path,
        changed(
          [...params].filter(([name]) => PERIOD.includes(name)),
          changes,
        ),
      ),
  };
}
