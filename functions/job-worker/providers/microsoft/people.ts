import * as z from 'zod';
import type { Account } from '../../evidence/findings.ts';
import type { People } from '../directory.ts';
import { allRows, withQuery } from '../http/pages.ts';
import { GRAPH, type Graph } from './graph.ts';

const text = z.string().nullish();
const User = z.object({
  id: z.string(),
  userPrincipalName: z.string().min(1),
  displayName: text,
  mail: text,
  department: text,
  userType: text,
  accountEnabled: z.boolean().nullish(),
  proxyAddresses: z.array(z.string()).nullish(),
  assignedLicenses: z.array(z.object({ skuId: text })).nullish(),
});

export interface Member extends Account {
  skuIds: string[];
}

function memberOf(user: z.infer<typeof User>): Member {
  const mailboxes = (user.proxyAddresses ?? []).flatMap((address) => /^smtp:(.+)/i.exec(address)?.[1] ?? []);
  return {
    type: 'account',
    key: user.userPrincipalName,
    externalId: user.id,
    name: user.displayName || undefined,
    department: user.department || undefined,
    aliases: user.mail ? [user.mail, ...mailboxes] : mailboxes,
    isEnabled: user.accountEnabled ?? undefined,
    // Accounts from before 2014 have no type.
    isGuest: user.userType ? user.userType === 'Guest' : /#EXT#@/i.test(user.userPrincipalName),
    skuIds: (user.assignedLicenses ?? []).flatMap(({ skuId }) => skuId?.toLowerCase() ?? []),
  };
}

/** The whole list each time: it is a few calls, and unlike a delta link it cannot expire or drift. */
export async function readPeople(graph: Graph): Promise<People<Member>> {
  const url = withQuery(`${GRAPH}/users`, { $select: Object.keys(User.shape).join(), $top: '999' });
  return new Map((await allRows(graph.pages(url, User))).map((user) => [user.id, memberOf(user)]));
}
