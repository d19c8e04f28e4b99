import * as z from 'zod';
import { type Endpoint, type Fields, pathParameterNames } from './endpoint.ts';
import { id } from './fields.ts';

export function pathSchema({ path, params }: Endpoint): z.ZodObject<Fields> {
  return z.object(Object.fromEntries(pathParameterNames(path).map((name) => [name, params?.[name] ?? id])));
}

/** The deprecated singular spelling of each id filter, and the filter that it stands for. */
export function singularAliases({ query = {} }: Endpoint): Map<string, string> {
  const plurals = Object.keys(query).filter((name) => name.endsWith('_ids'));
  return new Map(plurals.map((name) => [name.slice(0, -1), name]));
}
