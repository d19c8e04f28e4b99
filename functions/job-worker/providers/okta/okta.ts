import type { OktaCredentials } from '../../../../shared/connections/settings.ts';
import type { Provider } from '../../sync/provider.ts';
import { peoplePart, readOnce } from '../directory.ts';
import { connectToOkta } from './api.ts';
import { assignmentsPart } from './assignments.ts';
import { readPeople } from './people.ts';
import { signInsPart } from './sign-ins.ts';

export const okta: Provider<OktaCredentials> = (credentials, send) => {
  const api = connectToOkta(credentials, send);
  const directory = readOnce((until) => readPeople(api, until));
  return [peoplePart(directory), signInsPart(api, directory), assignmentsPart(api, directory)];
};
