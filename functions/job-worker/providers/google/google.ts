import type { GoogleCredentials } from '../../../../shared/connections/settings.ts';
import { googleActivity } from '../../logs/formats/google-activities.ts';
import type { Part, Provider } from '../../sync/provider.ts';
import { attributeTo, type Directory, peopleIfRead, peoplePart, readOnce } from '../directory.ts';
import { forEachWindow } from './activities.ts';
import { type AdminSdk, connectToAdminSdk } from './admin-sdk.ts';
import { grantsPart } from './grants.ts';
import { readPeople } from './people.ts';

function signInsPart(adminSdk: AdminSdk, directory: Directory): Part {
  return {
    name: 'sign_ins',
    title: 'Sign-ins',
    async run(context) {
      const { sink, until } = context;
      const people = await peopleIfRead(directory, until);
      await forEachWindow(adminSdk, context, async (readEvents) => {
        for (const activities of [readEvents('token', 'authorize'), readEvents('saml', 'login_success')]) {
          for await (const activity of activities) {
            sink.add(attributeTo(people.get(activity.actor.profileId ?? ''), googleActivity(activity)));
            if (sink.isFull) await sink.flush();
          }
        }
      });
      return {};
    },
  };
}

export const google: Provider<GoogleCredentials> = (credentials, send) => {
  const adminSdk = connectToAdminSdk(credentials, send);
  const directory = readOnce((until) => readPeople(adminSdk, until));
  return [peoplePart(directory), signInsPart(adminSdk, directory), grantsPart(adminSdk, directory)];
};
