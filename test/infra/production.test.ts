import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { App, CfnResource } from 'aws-cdk-lib';
import { CachePolicy } from 'aws-cdk-lib/aws-cloudfront';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { buildSync } from 'esbuild';
import { describe, expect, it, vi } from 'vitest';
import { FUNCTION_NAMES } from '../../functions/index.ts';
import { readSettings } from '../../infra/settings.ts';
import { APP_CONNECTION_LIMIT } from '../../shared/db/connection.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { endOf, synthesise } from './template.ts';

const { resources, all, lambda, actionsOf, statementsOfRole, resourcesAllowed } = synthesise({
  size: 'production',
  alarmEmail: 'ops@example.com',
  alertSender: 'alerts@example.com',
  corsOrigins: 'https://app.example.com',
  'domain.name': 'api.example.com',
  'domain.hostedZoneId': 'Z0123456789ABCDEFGHIJ',
});
const [cluster] = all('AWS::RDS::DBCluster');
const [proxy] = all('AWS::RDS::DBProxy');

/** A function's own code, less what it never calls. */
function codeOf(name: string) {
  const entryPoints = [join(PROJECT_ROOT, 'functions', name, 'handler.ts')];
  return buildSync({ entryPoints, bundle: true, packages: 'external', format: 'esm', write: false }).outputFiles[0]
    .text;
}

const RIGHTS = {
  'new GetObjectCommand': ['s3:GetObject'],
  'new COMMANDS': ['s3:GetObject', 's3:GetObjectVersion'],
  'new HeadObjectCommand': ['s3:GetObject', 's3:ListBucket'],
  'new ListObjectsV2Command': ['s3:ListBucket'],
  'new PutObjectCommand': ['s3:PutObject'],
  'new CreateMultipartUploadCommand': ['s3:PutObject'],
  'new UploadPartCommand': ['s3:PutObject'],
  'new CompleteMultipartUploadCommand': ['s3:PutObject'],
  'new AbortMultipartUploadCommand': ['s3:AbortMultipartUpload'],
  'new DeleteObjectsCommand': ['s3:DeleteObject'],
  'new SendMessageCommand': ['sqs:SendMessage'],
  'new ChangeMessageVisibilityCommand': ['sqs:ChangeMessageVisibility'],
  'new GetSecretValueCommand': ['secretsmanager:GetSecretValue'],
  'new InvokeCommand': ['lambda:InvokeFunction'],
  'new AdminCreateUserCommand': ['cognito-idp:AdminCreateUser'],
};
/** The calls that are signed without the SDK, by a text that only they hold. */
const SIGNED_CALLS = { 'AmazonSQS.SendMessage': 'sqs:SendMessage', '/v2/email/outbound-emails': 'ses:SendEmail' };
/** Lambda's own needs, and the rights that come with an event source or a secret. */
const PLATFORM_RIGHTS = /^(ec2|logs|xray|rds-db):|^sqs:(Receive|Delete|Get)|:DescribeSecret$/;
/** Set only on the local stack. */
const LOCAL_SETTINGS = ['APP_DATABASE_URL', 'OWNER_DATABASE_URL'];

describe.each(FUNCTION_NAMES)('the %s function', (name) => {
  const code = codeOf(name);

  it('has every setting that its code requires', () => {
    const required = Array.from(code.matchAll(/(?:setting|readSecret)\("(\w+)"\)/g), ([, setting]) => setting);
    expect(required.includes('DATABASE_HOST')).toBe(name !== 'outbound');
    expect(Object.keys(lambda(name).Environment?.Variables ?? {})).toEqual(
      expect.arrayContaining(required.filter((setting) => !LOCAL_SETTINGS.includes(setting))),
    );
  });

  it('has the right to each call that its code makes', () => {
    const calls = Array.from(code.matchAll(/new (\w+Command|COMMANDS)(?=\d*[([])/g), ([call]) => call);
    expect(
      calls.filter((call) => !RIGHTS[call]),
      'Add these to RIGHTS',
    ).toEqual([]);
    const needed = calls.flatMap((call) => RIGHTS[call]);
    for (const [text, right] of Object.entries(SIGNED_CALLS)) if (code.includes(text)) needed.push(right);
    // It comes with the queue that a worker reads.
    if (name.endsWith('-worker')) needed.push('sqs:ChangeMessageVisibility');
    // S3 says that a key is missing only to those who may list the bucket.
    if (code.includes('NoSuchKey')) needed.push('s3:ListBucket');
    expect(new Set(actionsOf(name).filter((action) => !PLATFORM_RIGHTS.test(action)))).toEqual(new Set(needed));
  });
});

describe.each(FUNCTION_NAMES.filter((name) => name !== 'outbound'))('the %s function in the VPC', (name) => {
  it('has a way out to AWS services and the issuer, and one to its database', () => {
    const {
      SubnetIds,
      SecurityGroupIds: [group],
    } = lambda(name).VpcConfig;
    for (const subnet of SubnetIds) {
      const { RouteTableId } = all('AWS::EC2::SubnetRouteTableAssociation').find(
        ({ SubnetId }) => SubnetId.Ref === subnet.Ref,
      );
      expect(all('AWS::EC2::Route')).toContainEqual(
        expect.objectContaining({ RouteTableId, NatGatewayId: expect.anything() }),
      );
      expect(all('AWS::EC2::VPCEndpoint')[0].RouteTableIds).toContainEqual(RouteTableId);
    }
    expect(resources[group['Fn::GetAtt'][0]].Properties.SecurityGroupEgress).toMatchObject([
      { CidrIp: '0.0.0.0/0', ToPort: 443 },
    ]);

    const [target, targetGroup] =
      name === 'maintenance' ? [cluster, cluster.VpcSecurityGroupIds[0]] : [proxy, proxy.VpcSecurityGroupIds[0]];
    expect(lambda(name).Environment.Variables.DATABASE_HOST['Fn::GetAtt'][0]).toBe(target.id);
    expect(JSON.stringify(resourcesAllowed(name, 'rds-db:connect'))).toContain(target.id);
    const rule = (fields) => expect.objectContaining({ ...fields, ToPort: 5432 });
    expect(all('AWS::EC2::SecurityGroupEgress')).toContainEqual(
      rule({ GroupId: group, DestinationSecurityGroupId: targetGroup }),
    );
    expect(all('AWS::EC2::SecurityGroupIngress')).toContainEqual(
      rule({ GroupId: targetGroup, SourceSecurityGroupId: group }),
    );
  });
});

describe('the database', () => {
  it('is encrypted, backed up, and kept with all that it stands in', () => {
    expect(cluster).toMatchObject({
      StorageEncrypted: true,
      BackupRetentionPeriod: 35,
      EnableIAMDatabaseAuthentication: true,
    });
    const subnets = resources[cluster.DBSubnetGroupName.Ref].Properties.SubnetIds.map(({ Ref }) => Ref);
    const ids = [cluster, ...all('AWS::RDS::DBInstance'), ...all('AWS::EC2::VPC')].map(({ id }) => id);
    const parts = [
      cluster.DBSubnetGroupName.Ref,
      cluster.DBClusterParameterGroupName.Ref,
      cluster.VpcSecurityGroupIds[0]['Fn::GetAtt'][0],
    ];
    for (const id of [...ids, ...parts, ...subnets]) expect(resources[id].DeletionPolicy, id).toBe('Retain');
  });

  it('has a reader in a second zone, behind a proxy that signs in with IAM', () => {
    expect(
      new Set(all('AWS::RDS::DBInstance').map(({ AvailabilityZone }) => JSON.stringify(AvailabilityZone))).size,
    ).toBe(2);
    expect(proxy).toMatchObject({ RequireTLS: true, DefaultAuthScheme: 'IAM_AUTH' });
    const [{ Action, Resource }] = statementsOfRole(proxy.RoleArn);
    expect([Action, endOf(Resource)]).toEqual(['rds-db:connect', '/sightline_app']);
    expect(all('AWS::EC2::SecurityGroupIngress')).toContainEqual(
      expect.objectContaining({
        GroupId: cluster.VpcSecurityGroupIds[0],
        SourceSecurityGroupId: proxy.VpcSecurityGroupIds[0],
      }),
    );
  });

  it('keeps the name of the proxy that it was released with, and admits functions that have yet to move to it', () => {
    expect(proxy.DBProxyName).toBe('Proxy');
    const allowed = JSON.stringify(resourcesAllowed('ingest', 'rds-db:connect'));
    for (const { id } of [cluster, proxy]) expect(allowed).toContain(id);
  });

  it('has more connections than functions can run', () => {
    const caps = FUNCTION_NAMES.map((name) => lambda(name).ReservedConcurrentExecutions);
    expect(caps.reduce((sum, cap) => sum + cap)).toBeLessThan(APP_CONNECTION_LIMIT);
    const migration = readFileSync(join(PROJECT_ROOT, 'shared/db/migrations/0010_connection_limits.sql'), 'utf8');
    expect(migration).toContain(`CONNECTION LIMIT ${APP_CONNECTION_LIMIT};`);
  });
});

it('lets the alert worker send mail from the one address alone', () => {
  const mailing = statementsOfRole(lambda('alert-worker').Role).filter(({ Action }) => Action === 'ses:SendEmail');
  expect(mailing).toMatchObject([{ Condition: { StringEquals: { 'ses:FromAddress': 'alerts@example.com' } } }]);
  expect(lambda('connections').Environment.Variables.ALERT_SENDER).toBe('alerts@example.com');
});

it('lets nobody sign up, and gives functions the pool as their issuer', () => {
  const [pool] = all('AWS::Cognito::UserPool');
  expect(pool.AdminCreateUserConfig.AllowAdminCreateUserOnly).toBe(true);
  expect(lambda('accounts').Environment.Variables).toMatchObject({
    OIDC_ISSUER: { 'Fn::GetAtt': [pool.id, 'ProviderURL'] },
    OIDC_AUDIENCE: { Ref: all('AWS::Cognito::UserPoolClient')[0].id },
    USER_POOL_ID: { Ref: pool.id },
  });
});

it('serves the API on its domain with CORS, throttling, and access logs that hold no path or query', () => {
  expect(all('AWS::ApiGatewayV2::Api')[0].CorsConfiguration.AllowOrigins).toEqual(['https://app.example.com']);
  const [stage] = all('AWS::ApiGatewayV2::Stage');
  expect(stage.DefaultRouteSettings.ThrottlingRateLimit).toBe(1000);
  expect(stage.AccessLogSettings.Format).toContain('routeKey');
  expect(stage.AccessLogSettings.Format).not.toMatch(/path|query/i);
  expect(all('AWS::Route53::RecordSet')).toContainEqual(expect.objectContaining({ Name: 'api.example.com' }));
  expect(all('AWS::ApiGatewayV2::ApiMapping')).toHaveLength(1);
});

it('sends every alarm to one topic, explains each in the manual, and expires every log', () => {
  const [topic, ...others] = all('AWS::SNS::Topic');
  expect(others).toEqual([]);
  const manual = readFileSync(join(PROJECT_ROOT, 'docs/running/operations.md'), 'utf8');
  for (const { id, AlarmActions } of all('AWS::CloudWatch::Alarm')) {
    expect(AlarmActions).toEqual([{ Ref: topic.id }]);
    expect(manual).toContain(`\`${/^Alarms(Function|\w+?(?=[\dA-F]{8}$))/.exec(id)[1]}`);
  }
  expect(new Set(all('AWS::Logs::LogGroup').map(({ RetentionInDays }) => RetentionInDays))).toEqual(new Set([90]));
});

it('serves the dashboard from a private bucket under its policy, with the API uncached beside it', () => {
  const [{ id, DistributionConfig: config }] = all('AWS::CloudFront::Distribution');
  const [headers] = all('AWS::CloudFront::ResponseHeadersPolicy');
  const policy = JSON.stringify(headers.ResponseHeadersPolicyConfig.SecurityHeadersConfig.ContentSecurityPolicy);
  expect(config.DefaultCacheBehavior.ResponseHeadersPolicyId).toEqual({ Ref: headers.id });
  expect(policy).toMatch(/default-src 'none'.*connect-src 'self' https:..cognito-idp.*amazoncognito.com/);
  expect(policy).not.toContain('unsafe');
  expect(config.Origins[0]).toHaveProperty('OriginAccessControlId');
  expect(config.CacheBehaviors).toMatchObject([
    { PathPattern: '/v2/*', CachePolicyId: CachePolicy.CACHING_DISABLED.cachePolicyId },
  ]);
  expect(config.CustomErrorResponses.filter((response) => response.ResponsePagePath)).toEqual([]);
  expect(JSON.stringify(all('AWS::Cognito::UserPoolClient')[0].CallbackURLs)).toContain(id);

  const rewrite = runInNewContext(`${all('AWS::CloudFront::Function')[0].FunctionCode}; handler`);
  const uris = ['/', '/clients/1/people', '/assets/main.js'].map((uri) => rewrite({ request: { uri } }).uri);
  expect(uris).toEqual(['/index.html', '/index.html', '/assets/main.js']);
});

it('runs maintenance daily and the schedule hourly, and leaves room under the limit of 500 resources', () => {
  expect(all('AWS::Events::Rule').filter(({ id }) => !id.startsWith('KeepActive'))).toMatchObject([
    { Targets: [{ Input: '{"task":"daily"}' }] },
    { ScheduleExpression: 'cron(15 0/1 * * ? *)' },
  ]);
  expect(Object.keys(resources).length).toBeLessThanOrEqual(450);
});

it('restores from a snapshot, and fails on a finding of cdk-nag or of template validation', () => {
  const [restored] = synthesise({ restoreFromSnapshot: 'before-upgrade' }).all('AWS::RDS::DBCluster');
  expect(restored.SnapshotIdentifier).toBe('before-upgrade');
  expect(restored).not.toHaveProperty('MasterUsername');

  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  const planted = (stack) => {
    new Queue(stack, 'Bare');
    new CfnResource(stack, 'Wrong', { type: 'AWS::SNS::Topic', properties: { NoSuchProperty: 1 } });
  };
  let said = '';
  try {
    synthesise({}, planted);
  } catch (error) {
    said = `${error.message} ${printed.mock.calls}`;
  }
  printed.mockRestore();
  expect(said).toMatch(/AwsSolutions-SQS/);
  expect(said).toMatch(/NoSuchProperty/);
});

it.each([
  [{ size: 'large' }, 'size: must be small or production'],
  [{ 'oidc.issuer': 'https://issuer.example' }, 'oidc.audience'],
  [{ oidc: { issuer: 'http://issuer.example', audience: 'a' } }, 'oidc.issuer: must be an https URL'],
  [{ 'oidc.isuer': 'https://issuer.example' }, 'isuer'],
  [{ 'domain.name': 'api.example.com' }, 'domain: needs certificateArn or hostedZoneId'],
  [{ corsOrigins: 'https://app.example.com/' }, 'corsOrigins.0: must be * or an origin'],
  [{ egress: 'none' }, 'egress: must be nat or ipv6'],
  [{ mfa: 'on' }, 'mfa: must be optional or required'],
  [{ mfa: 'required', oidc: { issuer: 'https://issuer.example', audience: 'a' } }, 'mfa: is for the built-in pool'],
  [{ mfa: 'required', 'adopt.userPoolId': 'eu-west-1_Ab1' }, 'mfa: cannot change an adopted pool'],
  [{ engineVersion: 17.1 }, 'engineVersion: must be a version of PostgreSQL 17 in quotes'],
  [{ engineVersion: '18.1' }, 'engineVersion: must be a version of PostgreSQL 17'],
  [{ proxyName: 'a--b' }, 'proxyName: must be'],
  [{ 'adopt.sealingKeyArn': 'ConnectionsSealingKey' }, "adopt.sealingKeyArn: must be a secret's complete ARN"],
  [{ 'adopt.exportsBucket': 's3://files' }, "adopt.exportsBucket: must be a bucket's name"],
  [
    { dashboardDomain: { name: 'a.example.com', certificateArn: 'arn:aws:acm:eu-west-1:123456789012:certificate/a' } },
    'dashboardDomain.certificateArn: must be the ARN of a certificate in us-east-1',
  ],
])('refuses the settings %j by name', (context, message) => {
  expect(() => readSettings(new App({ context }).node)).toThrow(message);
});
