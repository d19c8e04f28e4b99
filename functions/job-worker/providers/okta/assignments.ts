import * as z from 'zod';
import type { Grant } from '../../evidence/findings.ts';
import type { Part } from '../../sync/provider.ts';
import type { Directory } from '../directory.ts';
import { Rejected } from '../http/answers.ts';
import { allRows } from '../http/pages.ts';
import type { OktaApi } from './api.ts';

/** An app's `name` is Okta's and fixed, whereas an admin can change its label. */
const OWN_NAME = /^(?:saasure|flow|okta_(?!org2org).+)$/;
const OWN_LABEL = /^Okta (?:Admin Console|Dashboard|Browser Plugin|Workflows|Account Settings)/i;
const ENDED = ['DEPROVISIONED', 'REVOKED', 'UNASSIGNED'];

const App = z.object({ id: z.string(), name: z.string().catch(''), label: z.string(), status: z.string().catch('') });
const AppUser = z.object({ id: z.string(), status: z.string().catch('') });

async function assignedIds(api: OktaApi, appId: string, until: number): Promise<Set<string>> {
  const url = api.urlOf(`/apps/${encodeURIComponent(appId)}/users`, { limit: '500' });
  const users = await allRows(api.pages(url, AppUser, until)).catch((error: unknown) => {
    // The app was deleted since it was listed.
    if (error instanceof Rejected && error.status === 404) return [];
    throw error;
  });
  return new Set(users.filter(({ status }) => !ENDED.includes(status)).map(({ id }) => id));
}

export function assignmentsPart(api: OktaApi, directory: Directory): Part {
  return {
    name: 'grants',
    title: 'App assignments',
    async run({ sink, until }) {
      const people = await directory(until);
      const apps = await allRows(api.pages(api.urlOf('/apps', { limit: '200' }), App, until));
      const grants: Grant[] = [];
      for (const { id, name, label, status } of apps) {
        if (status === 'INACTIVE' || OWN_NAME.test(name) || OWN_LABEL.test(label)) continue;
        const access = { externalAppId: id, appName: label, scopes: [], reachesMail: false, reachesFiles: false };
        for (const userId of await assignedIds(api, id, until)) {
          const key = people.get(userId)?.key;
          if (key) grants.push({ ...access, kind: 'assignment', key });
        }
      }
      await sink.replaceGrants(grants);
      return {};
    },
  };
}
