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

export interface DashboardDomainSettings {
  name: string;
  /** A certificate in us-east-1, the only region from which CloudFront takes one. */
  certificateArn: string;
  /** The Route 53 zone that gets the domain's records. */
  hostedZoneId?: string;
}

/** What a deleted stack left behind, for a new one to use instead of making its own. */
export interface AdoptSettings {
  userPoolId?: string;
  installersBucket?: string;
  exportsBucket?: string;
  sealingKeyArn?: string;
}

export interface Settings {
  /** `small` by default. */
  size?: 'small' | 'production';
  /** By default only at size `production`, because a new account's Lambda quota is too low to reserve any. */
  reserveConcurrency?: boolean;
  /** An issuer of your own, in place of the built-in Cognito pool. */
  oidc?: OidcSettings;
  /** Whether the built-in pool demands an authenticator app. `optional` by default. */
  mfa?: 'optional' | 'required';
  domain?: DomainSettings;
  dashboardDomain?: DashboardDomainSettings;
  /** How functions reach AWS services and the issuer. `nat` by default. */
  egress?: 'nat' | 'ipv6';
  /** The origins whose pages may call the API. All, by default: it uses no cookies. */
  corsOrigins?: string[];
  alarmEmail?: string;
  /** The address that alerts are mailed from, which SES must have verified. Without it, no channel can be of mail. */
  alertSender?: string;
  /** Makes the cluster from this snapshot. Changing it later, or dropping it, replaces the cluster. */
  restoreFromSnapshot?: string;
  /** The version of Aurora PostgreSQL 17. It can only rise, and must be no older than a snapshot's. */
  engineVersion?: string;
  /** The database proxy's name, which is otherwise made from the stack's. Changing it replaces the proxy. */
  proxyName?: string;
  adopt?: AdoptSettings;
}

const httpsUrl = z.url({ protocol: /^https$/, error: 'must be an https URL' }).max(1000);

const hostName = z.string('must be a host name').regex(z.regexes.domain, 'must be a host name').max(253);
const matching = (pattern: RegExp, message: string): z.ZodString => z.string(message).regex(pattern, message);
const bucketName = matching(/^[a-z\d][a-z\d.-]{1,61}[a-z\d]$/, "must be a bucket's name");

// The command line gives every value as text.
const Fields = z.strictObject({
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
      name: hostName,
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
  mfa: z.enum(['optional', 'required'], 'must be optional or required').optional(),
  egress: z.enum(['nat', 'ipv6'], 'must be nat or ipv6').optional(),
  engineVersion: matching(/^17\.\d{1,2}$/, 'must be a version of PostgreSQL 17 in quotes, such as "17.9"').optional(),
  proxyName: matching(
    /^(?=.{1,60}$)[a-z](-?[a-z\d])*$/i,
    'must be up to 60 letters, digits and single hyphens',
  ).optional(),
  dashboardDomain: z
    .strictObject({
      name: hostName,
      certificateArn: matching(
        /^arn:aws:acm:us-east-1:\d{12}:certificate\/[\w-]{1,100}$/,
        'must be the ARN of a certificate in us-east-1',
      ),
      hostedZoneId: z.string().min(1).max(32).optional(),
    })
    .optional(),
  adopt: z
    .strictObject({
      userPoolId: matching(/^[a-z\d-]{1,30}_[a-z\d]{1,24}$/i, "must be a user pool's id").optional(),
      installersBucket: bucketName.optional(),
      exportsBucket: bucketName.optional(),
      sealingKeyArn: matching(
        /^arn:[\w-]+:secretsmanager:[\w-]+:\d{12}:secret:[\w/+=.@-]{1,512}-[a-zA-Z\d]{6}$/,
        "must be a secret's complete ARN",
      ).optional(),
    })
    .optional(),
});

const Schema: z.ZodType<Settings> = Fields.superRefine(({ oidc, mfa, adopt, domain, dashboardDomain }, context) => {
  const refuse = (name: string, message: string): void => context.addIssue({ code: 'custom', path: [name], message });
  if (mfa && oidc) refuse('mfa', 'is for the built-in pool. With oidc, set it at your own issuer');
  if (mfa && adopt?.userPoolId) refuse('mfa', 'cannot change an adopted pool, which keeps its own setting');
  if (oidc && adopt?.userPoolId) refuse('adopt.userPoolId', 'cannot be used with oidc');
  if (domain && domain.name.toLowerCase() === dashboardDomain?.name.toLowerCase())
    refuse('dashboardDomain.name', "must differ from the API's domain.name");
});

export function checkSettings(settings: unknown): Settings {
  const { data, error } = Schema.safeParse(settings);
  if (error)
    throw new Error(error.issues.map(({ path, message }) => `${path.join('.') || 'settings'}: ${message}`).join('\n'));
  return data;
}

const GROUPS = ['oidc', 'domain', 'dashboardDomain', 'adopt'];
const PLAIN = Object.keys(Fields.shape).filter((name) => !GROUPS.includes(name));

export const DEFAULT_STACK_NAME = 'Sightline';

/** Not among the settings, since an app of your own names its own stack. */
export function readStackName(node: Node): string {
  const name: unknown = node.tryGetContext('stackName') ?? DEFAULT_STACK_NAME;
  if (typeof name === 'string' && /^[a-z][a-z\d-]{0,63}$/i.test(name)) return name;
  throw new Error('stackName: must be up to 64 letters, digits and hyphens, and start with a letter');
}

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
