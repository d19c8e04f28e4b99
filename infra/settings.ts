import type { Node } from 'constructs';
import * as z from 'zod';

const httpsUrl = z.url({ protocol: /^https$/, error: 'must be an https URL' }).max(1000);

const Oidc = z.strictObject({
  issuer: httpsUrl,
  audience: z.string({ error: 'must be the audience that tokens name' }).min(1).max(255),
  /** Found through the issuer's discovery document when left out. */
  jwksUrl: httpsUrl.optional(),
});

export type OidcSettings = z.infer<typeof Oidc>;

export interface Settings {
  /** Who signs partner users in. Without it, the API takes only its own keys and tokens. */
  oidc?: OidcSettings;
}

/** Reads the settings from the CDK context: cdk.json, or `-c name=value`. */
export function readSettings(node: Node): Settings {
  const given = Object.fromEntries(Object.keys(Oidc.shape).map((key) => [key, node.tryGetContext(`oidc.${key}`)]));
  if (Object.values(given).every((value) => value === undefined)) return {};
  const { data, error } = Oidc.safeParse(given);
  if (error) throw new Error(error.issues.map(({ path, message }) => `oidc.${path.join('.')}: ${message}`).join('\n'));
  return { oidc: data };
}
