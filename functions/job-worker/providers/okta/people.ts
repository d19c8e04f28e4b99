import * as z from 'zod';
import type { Account } from '../../evidence/findings.ts';
import type { People } from '../directory.ts';
import { allRows } from '../http/pages.ts';
import type { OktaApi } from './api.ts';

/** In any other state, someone is yet to start or has trouble signing in. */
const DISABLED = ['SUSPENDED', 'DEPROVISIONED'];

const text = z.string().nullish();
const User = z.object({
  id: z.string(),
  status: z.string(),
  profile: z.object({
    login: z.string().min(1),
    email: text,
    displayName: text,
    firstName: text,
    lastName: text,
    department: text,
  }),
});

function accountOf({ id, status, profile }: z.infer<typeof User>): Account {
  return {
    type: 'account',
    key: profile.login,
    externalId: id,
    name: profile.displayName || [profile.firstName, profile.lastName].filter(Boolean).join(' ') || undefined,
    department: profile.department || undefined,
    // `secondEmail` is left out: it is often private, or a manager's.
    aliases: profile.email ? [profile.email] : [],
    isEnabled: !DISABLED.includes(status),
  };
}

export async function readPeople(api: OktaApi, until: number): Promise<People> {
  const list = (query = {}) => allRows(api.pages(api.urlOf('/users', { limit: '200', ...query }), User, until));
  const users = [...(await list()), ...(await list({ filter: 'status eq "DEPROVISIONED"' }))];
  return new Map(users.map((user) => [user.id, accountOf(user)]));
}
