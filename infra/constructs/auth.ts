import { Fn, Stack } from 'aws-cdk-lib';
import {
  AccountRecovery,
  CfnManagedLoginBranding,
  type CfnUserPool,
  type IUserPool,
  ManagedLoginVersion,
  Mfa,
  OAuthScope,
  UserPool,
} from 'aws-cdk-lib/aws-cognito';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { CLI_REDIRECT_URL } from '../../shared/auth/sign-in.ts';
import { acknowledge } from '../resources/acknowledge.ts';
import { KEPT_ONCE_DEPLOYED } from '../resources/retention.ts';
import type { OidcSettings, Settings } from '../settings.ts';

export interface AuthProps extends Pick<Settings, 'oidc' | 'mfa'> {
  keptPoolId?: string;
}

/** Who signs partner users in: the issuer that the settings name, or else a Cognito pool that nobody can join uninvited. */
export class Auth extends Construct {
  /** The pool that this stack made. */
  readonly userPool?: UserPool;
  /** The pool in use, whether made or adopted. */
  readonly pool?: IUserPool;
  /** What a page must be allowed to call in order to sign someone in. */
  readonly origins: string[] = [];
  private readonly oidc?: OidcSettings;

  constructor(scope: Construct, id: string, { oidc, mfa, keptPoolId }: AuthProps) {
    super(scope, id);
    this.oidc = oidc;
    if (oidc) {
      this.origins.push(new URL(oidc.issuer).origin, ...(oidc.tokenOrigin ? [oidc.tokenOrigin] : []));
      return;
    }
    if (keptPoolId) this.pool = UserPool.fromUserPoolId(this, 'Pool', keptPoolId);
    else this.pool = this.userPool = this.createPool(mfa);
    this.origins.push(this.issuerOrigin, this.addDomain(this.pool));
  }

  /** Lets the CLI and the dashboard sign people in, and the functions check their tokens. */
  trust(functions: LambdaFunction[], dashboardUrl: string): void {
    const { issuer, audience, clientId = audience, jwksUrl } = this.oidc ?? this.addClient(dashboardUrl);
    this.poolResource?.addPropertyOverride('AdminCreateUserConfig.InviteMessageTemplate', {
      EmailSubject: 'Your Sightline sign-in',
      EmailMessage: `Sign in to Sightline at ${dashboardUrl} as {username} with the temporary password {####} and your invitation code.`,
    });
    const environment = {
      OIDC_ISSUER: issuer,
      OIDC_AUDIENCE: audience,
      OIDC_CLIENT_ID: clientId,
      OIDC_JWKS_URL: jwksUrl,
    };
    for (const lambda of functions) {
      for (const [name, value] of Object.entries(environment)) if (value) lambda.addEnvironment(name, value);
    }
  }

  /** Lets a function make pool users for the people whom it invites. */
  allowInvitations(lambda: LambdaFunction): void {
    if (!this.pool) return;
    this.pool.grant(lambda, 'cognito-idp:AdminCreateUser');
    lambda.addEnvironment('USER_POOL_ID', this.pool.userPoolId);
  }

  private get poolResource(): CfnUserPool | undefined {
    return this.userPool?.node.defaultChild as CfnUserPool | undefined;
  }

  private get issuerOrigin(): string {
    return `https://cognito-idp.${Stack.of(this).region}.${Stack.of(this).urlSuffix}`;
  }

  private createPool(mfa: Settings['mfa']): UserPool {
    const pool = new UserPool(this, 'Pool', {
      selfSignUpEnabled: false,
      signInAliases: { email: true },
      signInCaseSensitive: false,
      passwordPolicy: {
        minLength: 12,
        requireLowercase: true,
        requireUppercase: true,
        requireDigits: true,
        requireSymbols: true,
      },
      mfa: mfa === 'required' ? Mfa.REQUIRED : Mfa.OPTIONAL,
      mfaSecondFactor: { otp: true, sms: false },
      accountRecovery: AccountRecovery.EMAIL_ONLY,
      // The database knows partner users by their subject in this pool.
      removalPolicy: KEPT_ONCE_DEPLOYED,
    });
    // The other type of issuer is on another host, which the dashboard's content policy does not name.
    (pool.node.defaultChild as CfnUserPool).issuerConfiguration = { type: 'ORIGINAL' };
    acknowledge(pool, {
      COG2: 'The setting mfa=required demands a second factor. As the default, it would change how existing staff sign in.',
      COG8: 'Threat protection needs the paid Plus plan. The pool has no self sign-up, and a sign-in alone grants nothing.',
    });
    return pool;
  }

  /** Returns the origin of the sign-in pages. */
  private addDomain(pool: IUserPool): string {
    const { stackId, region } = Stack.of(this);
    // A prefix must be unique in its region. The stack's id ends in a UUID.
    const domainPrefix = `sightline-${Fn.select(4, Fn.split('-', Fn.select(2, Fn.split('/', stackId))))}`;
    pool.addDomain('Domain', {
      cognitoDomain: { domainPrefix },
      // The classic pages ignore prompt=login, by which the dashboard makes a sign-out stick.
      managedLoginVersion: ManagedLoginVersion.NEWER_MANAGED_LOGIN,
    });
    // Spelt out, since the pool's invitation names the dashboard, whose policy can then not refer to the pool.
    return `https://${domainPrefix}.auth.${region}.amazoncognito.com`;
  }

  private addClient(dashboardUrl: string): OidcSettings {
    const pool = this.pool as IUserPool;
    const client = pool.addClient('Client', {
      preventUserExistenceErrors: true,
      oAuth: {
        flows: { authorizationCodeGrant: true },
        scopes: [OAuthScope.OPENID, OAuthScope.EMAIL],
        callbackUrls: [CLI_REDIRECT_URL, `${dashboardUrl}/`],
      },
    });
    // Managed login shows no page for a client without a style.
    new CfnManagedLoginBranding(this, 'Style', {
      userPoolId: pool.userPoolId,
      clientId: client.userPoolClientId,
      useCognitoProvidedValues: true,
    });
    const issuer = this.userPool?.userPoolProviderUrl ?? `${this.issuerOrigin}/${pool.userPoolId}`;
    return { issuer, audience: client.userPoolClientId };
  }
}
