import sql from 'sql-template-tag';
import * as z from 'zod';
import { allow, scopeOf } from '../../shared/auth/caller.ts';
import { matchSignals, matchSignInNames } from '../../shared/catalog/matcher.ts';
import { formatPattern, type Signal } from '../../shared/catalog/signals.ts';
import { deleteRecords, getRecord, requireRecords } from '../../shared/db/records.ts';
import type { Db } from '../../shared/db/session.ts';
import { tables } from '../../shared/db/tables.ts';
import { ApiError, invalidField } from '../../shared/errors.ts';
import { endpoint } from '../../shared/http/endpoint.ts';
import { id } from '../../shared/http/fields.ts';
import { ok } from '../../shared/http/responses.ts';
import { check, describeProblems } from '../../shared/http/validation.ts';
import { CatalogApp } from '../../shared/resources/catalog.ts';
import { addSignal } from './add-signals.ts';
import { addCatalogApp, CatalogAppChanges, findCatalogApp } from './app-service.ts';
import { desktopAliases, signInNames, urlPatterns } from './signal-kinds.ts';

const Resolution = z.strictObject({
  catalog_app_id: id.optional().describe('The app to add the signal to. Leave it out to make a new one.'),
  include_subdomains: z.boolean().optional().describe('For a host: also claim everything below it.'),
  ...CatalogAppChanges.shape,
});

type Unmatched = Signal | { kind: 'sign_in_name'; name: string };

const KINDS = { host: urlPatterns, process: desktopAliases, sign_in_name: signInNames };

async function claimantOf(db: Db, signal: Unmatched): Promise<unknown> {
  return signal.kind === 'sign_in_name'
    ? (await matchSignInNames(db, [signal.name])).get(signal.name)
    : (await matchSignals(db, [signal])).get(signal);
}

async function appFor(db: Db, signal: Unmatched, body: z.infer<typeof Resolution>): Promise<string> {
  const { catalog_app_id, include_subdomains: _, ...app } = body;
  if (!catalog_app_id) {
    const {
      canonical_name = signal.name.slice(0, 200).toWellFormed(),
      type = signal.kind === 'process' ? 'desktop' : 'browser',
    } = app;
    return addCatalogApp(db, { ...app, canonical_name, type });
  }
  await requireRecords(db, tables.catalogApps, [catalog_app_id]);
  const [extra] = Object.keys(app);
  if (extra) throw invalidField(extra, 'describes a new app, so it cannot go with catalog_app_id');
  return catalog_app_id;
}

export const resolveUnmatchedSignal = endpoint({
  name: 'resolveUnmatchedSignal',
  method: 'POST',
  path: '/v2/clients/{client_id}/unmatched-signals/{signal_id}/resolve',
  allow: allow.admins,
  summary: 'Add an unmatched signal to the catalog',
  description:
    'Makes the signal a private pattern, alias or sign-in name of `catalog_app_id`, or else of a new private app, which ' +
    "is named after the signal by default. It leaves the lists of all the partner's clients. Its earlier time was " +
    'kept with no user, so it counts for the app only when it is sent again.',
  body: Resolution,
  response: ok(CatalogApp),
  async handle({ db, caller, params, body }) {
    const select = sql`SELECT id, kind, name, '' AS path FROM unmatched_signals WHERE NOT is_deleted`;
    const signal = await getRecord<Unmatched>(db, tables.unmatchedSignals, select, params.signal_id);
    const isWide = signal.kind === 'host' && body.include_subdomains === true;
    const kind = KINDS[signal.kind];
    const value =
      signal.kind === 'host'
        ? formatPattern({ host: signal.name, includesSubdomains: isWide, prefix: '' })
        : signal.name;
    const checked = check(kind.value, value, `The ${kind.field}`);
    if (checked.problems) throw new ApiError('invalid_request', describeProblems(checked.problems));

    const appId = await appFor(db, signal, body);
    // The catalog may have gained the signal since it was last seen.
    const isClaimed = !isWide && (await claimantOf(db, signal)) === appId;
    if (!isClaimed) await addSignal(db, kind, appId, checked.value);

    await db.enter(scopeOf(caller));
    await deleteRecords(
      db,
      tables.unmatchedSignals,
      sql`client_id IN (SELECT id FROM clients) AND kind = ${signal.kind}
          AND (name = ${signal.name} OR (${isWide} AND starts_with(reverse(name), reverse(${`.${signal.name}`}))))`,
    );
    return findCatalogApp(db, appId);
  },
});
