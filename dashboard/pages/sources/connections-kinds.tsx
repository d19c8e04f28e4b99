// What each provider is called, how it is set up, and what it asks for.
import type { ReactNode } from 'react';
import type { Schemas } from '../../../client/index.ts';
import { Field } from '../../components/form.tsx';

export type Connection = Schemas['Connection'];
export type Kind = Connection['kind'];

export const KIND_NAMES: Record<Kind, string> = {
  microsoft: 'Microsoft 365',
  google: 'Google Workspace',
  okta: 'Okta',
};

export const tenantOf = ({ tenant_id, admin_email, domain }: Connection): string =>
  tenant_id ?? admin_email ?? domain ?? '';

export const GOOGLE_SCOPES = ['directory.user.readonly', 'reports.audit.readonly']
  .map((scope) => `https://www.googleapis.com/auth/admin.${scope}`)
  .join(',');

export const STEPS: Record<Kind, string[]> = {
  microsoft: [
    'Once for all your clients: in your own Entra admin center, register a multitenant app with a client secret, and your own website as its redirect URI.',
    'Give it the Microsoft Graph application permissions Directory.Read.All, AuditLog.Read.All and Reports.Read.All.',
    'Enter the two ids below, and have a Global Administrator of the client open the consent link that appears.',
  ],
  google: [
    'In a Google Cloud project, enable the Admin SDK API, create a service account and download its JSON key.',
    "In the client's Admin console, open Security, API controls, Domain-wide delegation.",
    "Add the service account's numeric client ID with these scopes. It can take some hours to work.",
  ],
  okta: [
    "Sign in to the client's Okta Admin Console as a Read-only Administrator.",
    'Open Security, API, Tokens, and create a token.',
  ],
};

/** A browser must not offer to save it, nor fill in the admin's own password. */
export function SecretField({ kind, isOptional }: { kind: Kind; isOptional?: boolean }): ReactNode {
  if (kind === 'google') return <Field label="Service account key" name="key" type="file" accept=".json" required />;
  return (
    <Field
      label={kind === 'okta' ? 'API token' : 'Client secret'}
      name="secret"
      type="password"
      autoComplete="new-password"
      required={!isOptional}
      placeholder={isOptional ? 'Leave empty if another client has this app' : undefined}
    />
  );
}

export function keyFileOf(form: HTMLFormElement): Promise<string> {
  return (new FormData(form).get('key') as File).text();
}
