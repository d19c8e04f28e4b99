// `?include=`: a resource's SELECT carries each relation's id, and this turns ids into summaries or hides them.
import sql from 'sql-template-tag';
import * as z from 'zod';
import type { Caller } from '../auth/caller.ts';
import type { Db } from '../db/session.ts';
import { ApiError } from '../errors.ts';

export const MAX_INCLUDES = 3;

// Who a staff relation points at is hidden until it is included. An app's owner_id is a field of its own.
const RELATIONS = { created_by: 'staff', updated_by: 'staff', approved_by: 'staff', owner: 'user' } as const;

export type IncludeName = keyof typeof RELATIONS;

export const STAMP_INCLUDES = ['created_by', 'updated_by'] as const;

const Summary = z
  .object({
    id: z.guid(),
    name: z.string(),
    email: z.string().optional().describe("A partner user's address, shown to admins only."),
  })
  .meta({ id: 'Summary' });

type Summary = z.infer<typeof Summary>;

type IncludedFields<Name extends IncludeName> = Record<`${Name}_id`, z.ZodOptional<z.ZodNullable<z.ZodGUID>>> &
  Record<`${Name}_summary`, z.ZodOptional<z.ZodNullable<typeof Summary>>>;

/** The fields that these includes add to a resource's schema. */
export function includedFields<Name extends IncludeName>(names: readonly Name[]): IncludedFields<Name> {
  const fields = names.flatMap((name) => {
    const note = `Present with \`include=${name}\`. Null for the system, or for no one.`;
    return [
      [`${name}_id`, z.guid().nullable().optional().describe(note)],
      [`${name}_summary`, Summary.nullable().optional().describe(note)],
    ];
  });
  return Object.fromEntries(fields);
}

export function parseIncludes(parameter: string, allowed: readonly IncludeName[], caller: Caller): IncludeName[] {
  const spelled = parameter.split(',').map((name) => name.trim().replace(/By\b/, '_by'));
  const names = [...new Set(spelled.filter(Boolean))];
  const details = { allowed, max_includes: MAX_INCLUDES, max_depth: 1 };
  if (names.some((name) => name.includes('.'))) {
    throw new ApiError('include_depth_exceeded', 'include cannot name a nested relation: the depth is 1', details);
  }
  const includes = names.map((name) => {
    const include = allowed.find((candidate) => candidate === name);
    if (include) return include;
    const message = `include cannot be ${name.slice(0, 100)} here. Allowed: ${allowed.join(', ') || 'none'}`;
    throw new ApiError('include_not_allowed', message, details);
  });
  if (includes.length > MAX_INCLUDES) {
    throw new ApiError('include_not_allowed', `include takes at most ${MAX_INCLUDES} relations`, details);
  }
  const hidden = caller.kind === 'viewer' && includes.find((name) => RELATIONS[name] === 'staff');
  if (hidden)
    throw new ApiError('include_forbidden_field', `include cannot be ${hidden} for a viewer`, { include: hidden });
  return includes;
}

async function loadSummaries(
  db: Db,
  caller: Caller,
  name: IncludeName,
  ids: unknown[],
): Promise<Map<unknown, Summary>> {
  const source =
    RELATIONS[name] === 'staff' ? sql`actors` : sql`(SELECT id, username AS name, NULL AS email FROM users) u`;
  const rows = await db.rows<{ id: string; name: string; email: string | null }>(
    sql`SELECT id, name, email FROM ${source} WHERE id = ANY (${ids}::uuid[])`,
  );
  return new Map(rows.map(({ email, ...who }) => [who.id, email && caller.kind === 'admin' ? { ...who, email } : who]));
}

/** Completes a resource, or a page of them, in place: one query for each requested include. */
export async function applyIncludes(
  db: Db,
  caller: Caller,
  result: unknown,
  { allowed, requested }: Record<'allowed' | 'requested', readonly IncludeName[]>,
): Promise<void> {
  const rows = (result as { data?: Record<string, unknown>[] }).data ?? [result as Record<string, unknown>];
  for (const name of allowed) {
    const idField = `${name}_id`;
    if (requested.includes(name)) {
      const summaries = await loadSummaries(
        db,
        caller,
        name,
        rows.map((row) => row[idField]),
      );
      for (const row of rows) row[`${name}_summary`] = summaries.get(row[idField]) ?? null;
    } else if (RELATIONS[name] === 'staff') {
      for (const row of rows) delete row[idField];
    }
  }
}
