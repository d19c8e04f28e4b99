import type { Node } from 'constructs';
import * as z from 'zod';

export interface OidcSettings {
  issuer: string;
  /** The audience that tokens name. */
  audience: string;
  /** The public client that people sign in through. By default, the audience. */
  clientId?: string;
  /** Found through the issuer's discovery document when left out. */
  jwksUrl?: string;
  /** The origin of the issuer's token endpoint, if it is not the issuer's own. The dashboard may call no other. */
  tokenOrigin?: string;
}

export interface DomainSettings {
  name: string;
  /** A certificate in the stack's region. With a hosted zone, one is made when this is left out. */
  certificateArn?: string;
  /** The Route 53 zone that gets the domain's record. */
  hostedZoneId?: string;
}

export interface Settings {
  /** `small` by default. */
  size?: 'small' | 'production';
  /** By default only at size `production`, because a new account's Lambda quota is too low to reserve any. */
  reserveConcurrency?: boolean;
  /** An issuer of your own, in place of the built-in Cognito pool. */
  oidc?: OidcSettings;
  domain?: DomainSettings;
  /** The origins whose pages may call the API. All, by default: it uses no cookies. */
  corsOrigins?: string[];
  alarmEmail?: string;
  /** The address that alerts are mailed from, which SES must have verified. Without it, no channel can be of mail. */
  alertSender?: string;
  /** Makes the cluster from this snapshot. Changing it later, or dropping it, replaces the cluster. */
  restoreFromSnapshot?: string;
}

const httpsUrl = z.url({ protocol: /^https$/, error: 'must be an https URL' }).max(1000);

// The command line gives every value as text.
const Schema: z.ZodType<Settings> = z.strictObject({
  size: z.enum(['small', 'production'], 'must be small or production').optional(),
  reserveConcurrency: z.union([z.boolean(), z.stringbool()], 'must be true or false').optional(),
  oidc: z
    .strictObject({
      issuer: httpsUrl,
      audience: z.string('must be the audience that tokens name').min(1).max(255),
      clientId: z.string().min(1).max(255).optional(),
      jwksUrl: httpsUrl.optional(),
      tokenOrigin: z
        .string()
        .regex(/^https:\/\/[\w.:-]+$/, 'must be an origin such as https://login.example.com')
        .optional(),
    })
    .optional(),
  domain: z
    .strictObject({
      name: z.string('must be a host name').regex(z.regexes.domain, 'must be a host name').max(253),
      certificateArn: z.string().min(1).optional(),
      hostedZoneId: z.string().min(1).optional(),
    })
    .refine((domain) => domain.certificateArn || domain.hostedZoneId, 'needs certificateArn or hostedZoneId')
    .optional(),
  corsOrigins: z
    .preprocess(
      (value) => (typeof value === 'string' ? value.split(',') : value),
      z
        .array(z.string().regex(/^(\*|https?:\/\/[^/\s]+)$/, 'must be * or an origin such as https://app.example.com'))
        .min(1)
        .max(50),
    )
    .optional(),
  alarmEmail: z.email('must be an email address').optional(),
  alertSender: z.email('must be an email address').optional(),
  restoreFromSnapshot: z.string().min(1).max(2048).optional(),
});

export function checkSettings(settings: unknown): Settings {
  const { data, error } = Schema.safeParse(settings);
  if (error)
    throw new Error(error.issues.map(({ path, message }) => `${path.join('.') || 'settings'}: ${message}`).join('\n'));
  return data;
}

const PLAIN = ['size', 'reserveConcurrency', 'corsOrigins', 'alarmEmail', 'alertSender', 'restoreFromSnapshot'];
const GROUPS = ['oidc', 'domain'];

/** Reads the settings from the CDK context: cdk.json, or `-c name=value`. A group is an object, or `group.name` keys. */
export function readSettings(node: Node): Settings {
  const settings: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(node.getAllContext())) {
    const [name = '', member] = key.split('.');
    if (PLAIN.includes(key)) settings[key] = value;
    else if (GROUPS.includes(name))
      settings[name] = Object.assign({}, settings[name], member ? { [member]: value } : value);
  }
  return checkSettings(settings);
}
