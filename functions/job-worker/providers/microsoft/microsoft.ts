import type { MicrosoftCredentials } from '../../../../shared/connections/settings.ts';
import type { Provider } from '../../sync/provider.ts';
import { readOnce } from '../directory.ts';
import { grantsPart } from './grants.ts';
import { connectToGraph } from './graph.ts';
import { peopleAndLicenceParts } from './licences.ts';
import { readPeople } from './people.ts';
import { reportsPart } from './reports.ts';
import { signInsPart } from './sign-ins.ts';

export const microsoft: Provider<MicrosoftCredentials> = (credentials, send) => {
  const openGraph = connectToGraph(credentials, send);
  const directory = readOnce((until) => readPeople(openGraph('Directory.Read.All', until)));
  return [
    ...peopleAndLicenceParts(openGraph, directory),
    reportsPart(openGraph),
    signInsPart(openGraph, directory),
    grantsPart(openGraph, directory),
  ];
};
