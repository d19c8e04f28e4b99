// Google lists standing grants only under a scope that can also revoke them. So they are derived from the token log.
import type { Grant } from '../../evidence/findings.ts';
import { googleActivity } from '../../logs/formats/google-activities.ts';
import type { Part } from '../../sync/provider.ts';
import type { Directory, People } from '../directory.ts';
import { type Activity, forEachWindow } from './activities.ts';
import type { AdminSdk } from './admin-sdk.ts';

const MAIL_SCOPE = /^https:\/\/mail\.google\.com\b|\/auth\/gmail\./;
const FILE_SCOPE =
  /\/auth\/(?:drive(?!\.(?:appdata|appfolder|install))|docs|documents|spreadsheets|presentations)\b|\/\/(?:docs|spreadsheets)\.google\.com\/feeds/;

/** Undefined for Google's own apps, and for someone who is no longer in the directory, whose tokens went with them. */
function changeOf(activity: Activity, keyOf: (activity: Activity) => string | undefined): Grant | undefined {
  const [{ name, parameters }] = activity.events;
  const parameter = (wanted: string) => parameters.find((each) => each.name === wanted);
  const [key, externalAppId, isRevoked] = [keyOf(activity), parameter('client_id')?.value, name === 'revoke'];
  const appName = parameter('app_name')?.value;
  if (!key || !externalAppId || (!isRevoked && appName && googleActivity(activity).type === 'skipped'))
    return undefined;
  const scopes = parameter('scope')?.multiValue ?? parameter('scope')?.value?.match(/\S+/g) ?? [];
  return {
    externalAppId,
    appName: appName || externalAppId,
    key,
    kind: 'consent',
    scopes,
    reachesMail: scopes.some((scope) => MAIL_SCOPE.test(scope)),
    reachesFiles: scopes.some((scope) => FILE_SCOPE.test(scope)),
    isRevoked,
  };
}

function keyFinder(people: People): (activity: Activity) => string | undefined {
  const keys = new Map(
    people.values().flatMap(({ key, aliases }) => [key, ...aliases].map((each) => [each.toLowerCase(), key] as const)),
  );
  return ({ actor }) => people.get(actor.profileId ?? '')?.key ?? keys.get(actor.email?.toLowerCase() ?? '');
}

export function grantsPart(adminSdk: AdminSdk, directory: Directory): Part {
  return {
    name: 'grants',
    title: 'OAuth grants',
    async run(context) {
      const keyOf = keyFinder(await directory(context.until));
      await forEachWindow(adminSdk, context, async (readEvents) => {
        // Some apps authorise at every start. Only the last of equal changes has any effect.
        const latest = new Map<string, { change: Grant; time: number }>();
        for (const name of ['revoke', 'authorize']) {
          for await (const activity of readEvents('token', name)) {
            const [change, time] = [changeOf(activity, keyOf), Date.parse(activity.id.time ?? '')];
            const text = JSON.stringify(change);
            if (change && time > (latest.get(text)?.time ?? 0)) latest.set(text, { change, time });
          }
        }
        const inOrder = [...latest.values()].sort((a, b) => a.time - b.time);
        await context.sink.changeGrants(inOrder.map(({ change }) => change));
      });
      return {};
    },
  };
}
