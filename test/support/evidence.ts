// Findings, and a way to store them as an import or a sync would.
import { openSink } from '../../functions/job-worker/evidence/open-sink.ts';
import { transaction } from '../../shared/db/session.ts';
import { createSource } from '../../shared/usage/source.ts';

/** `app` is a host if it has a dot, else a sign-in name. `who` is a person's key, or `{ devices }`. */
export function contact(who, when, app: string) {
  const isHost = app.includes('.');
  return {
    type: 'contact',
    evidence: isHost ? 'network' : 'sign_in',
    app: isHost ? { url: app } : { name: app },
    when,
    ...(typeof who === 'string' ? { keys: [who] } : who),
  };
}

/** `lastUses` gives each starter app's last day of use, or null. */
export function reportRow(key: string, reportedOn: string, lastUses) {
  const apps = Object.entries(lastUses).map(([starterKey, day]) => ({
    starterKey,
    usedOn: day ? [day] : [],
    lastPossibleUse: day,
  }));
  return { type: 'report', key, reportedOn, apps };
}

export const account = (key: string, fields = {}) => ({ type: 'account', key, aliases: [], ...fields });

export const grant = (key, appName: string, fields = {}) => ({
  externalAppId: `id of ${appName}`,
  ...{ appName, key, kind: 'consent', scopes: ['openid'], reachesMail: false, reachesFiles: false },
  ...fields,
});

/** A new source of the client, and its sink. */
export async function newSink(partnerId: string, clientId: string, options = {}) {
  const transact = (work) => transaction({ partnerId, clientIds: [clientId], actor: null }, work);
  const sourceId =
    options.sourceId === undefined
      ? await transact((db) => createSource(db, clientId, { label: crypto.randomUUID() }))
      : options.sourceId;
  const sink = await openSink(transact, clientId, {
    cause: { id: crypto.randomUUID(), kind: 'job' },
    ...options,
    sourceId,
  });
  async function store(...findings) {
    for (const finding of findings) sink.add(finding);
    await sink.flush();
    return sink.tally;
  }
  return { sink, sourceId, store };
}
