// Which apps may reach mail or files.
import type { Schemas } from '../../../client/index.ts';
import { type Standing, standingOf } from './apps.ts';

export interface Access {
  id: string;
  name: string;
  standing: Standing;
  reachesMail: boolean;
  reachesFiles: boolean;
  isForEveryone: boolean;
  people: string[];
}

const WORST_FIRST: Standing[] = ['prohibited', 'unapproved', 'approved'];

/** Okta lists only who may sign in, so it says nothing of mail or files. */
export const readsGrants = ({ kind, parts }: Schemas['Connection']): boolean =>
  kind !== 'okta' && parts.some(({ name, state }) => name === 'grants' && state === 'ok');

export const reachOf = ({ reachesMail, reachesFiles }: Access): string =>
  [reachesMail && 'mail', reachesFiles && 'files'].filter(Boolean).join(' and ');

/** One entry for each app. Anyone can give an app any name, so those that the catalog lacks go by their id. */
export function accessByApp(grants: Schemas['Grant'][]): Access[] {
  return [...Map.groupBy(grants, (grant) => grant.app?.id ?? grant.external_app_id)]
    .map(([id, given]) => {
      const { app, app_name } = given[0] as Schemas['Grant'];
      const people = new Map(given.flatMap(({ user }) => (user ? [[user.id, user.username]] : [])));
      return {
        id,
        name: app?.canonical_name ?? app_name,
        standing: standingOf(app),
        reachesMail: given.some((grant) => grant.reaches_mail),
        reachesFiles: given.some((grant) => grant.reaches_files),
        isForEveryone: given.some((grant) => !grant.user),
        people: [...people.values()].sort((a, b) => a.localeCompare(b)),
      };
    })
    .sort(
      (a, b) =>
        WORST_FIRST.indexOf(a.standing) - WORST_FIRST.indexOf(b.standing) ||
        Number(b.isForEveryone) - Number(a.isForEveryone) ||
        b.people.length - a.people.length,
    );
}
