import * as z from 'zod';
import type { Account } from '../../evidence/findings.ts';
import type { People } from '../directory.ts';
import { allRows } from '../http/pages.ts';
import type { AdminSdk } from './admin-sdk.ts';

const User = z.object({
  id: z.string().optional(),
  primaryEmail: z.string().min(1),
  name: z.object({ fullName: z.string().nullish() }).nullish(),
  aliases: z.array(z.string()).nullish(),
  suspended: z.boolean().nullish(),
  archived: z.boolean().nullish(),
  isGuestUser: z.boolean().optional(),
  // Google gives this field no fixed shape.
  organizations: z.array(z.object({ department: z.string().optional(), primary: z.boolean().optional() })).catch([]),
});

function accountOf(user: z.infer<typeof User>): Account {
  const organisation = user.organizations.find(({ primary }) => primary) ?? user.organizations[0];
  return {
    type: 'account',
    key: user.primaryEmail,
    externalId: user.id,
    name: user.name?.fullName || undefined,
    department: organisation?.department || undefined,
    aliases: user.aliases ?? [],
    isEnabled: !user.suspended && !user.archived,
    isGuest: user.isGuestUser,
  };
}

export async function readPeople(adminSdk: AdminSdk, until: number): Promise<People> {
  const query = { customer: 'my_customer', maxResults: '500' };
  const users = await allRows(adminSdk({ path: '/directory/v1/users', query, field: 'users', row: User }, until));
  return new Map(users.map((user) => [user.id ?? user.primaryEmail, accountOf(user)]));
}
