import type { ConnectionKind, Credentials } from '../../../shared/connections/settings.ts';
import type { Provider } from '../sync/provider.ts';
import { google } from './google/google.ts';
import { microsoft } from './microsoft/microsoft.ts';
import { okta } from './okta/okta.ts';

export const PROVIDERS: { [Kind in ConnectionKind]: Provider<Extract<Credentials, { kind: Kind }>> } = {
  microsoft,
  google,
  okta,
};
