// What a failed deploy, an update, a second stack and a restore need of the template.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CognitoIdentityProviderClient } from '@aws-sdk/client-cognito-identity-provider';
import { LambdaClient } from '@aws-sdk/client-lambda';
import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SQSClient } from '@aws-sdk/client-sqs';
import { App } from 'aws-cdk-lib';
import { describe, expect, it } from 'vitest';
import { FUNCTION_NAMES, ROUTES } from '../../functions/index.ts';
import { readStackName } from '../../infra/settings.ts';
import { PROJECT_ROOT } from '../../shared/paths.ts';
import { synthesise } from './template.ts';

const KEPT = {
  userPoolId: 'eu-west-1_Ab12Cd34E',
  installersBucket: 'kept-installers',
  exportsBucket: 'kept-exports',
  sealingKeyArn: 'arn:aws:secretsmanager:eu-west-1:123456789012:secret:ConnectionsSealingKey-a1B2c3',
};
const EVERY_ADDITION = {
  size: 'production',
  alarmEmail: 'ops@example.com',
  alertSender: 'alerts@example.com',
  domain: { name: 'api.example.com', hostedZoneId: 'Z0123456789ABCDEFGHIJ' },
  'dashboardDomain.name': 'app.example.com',
  'dashboardDomain.certificateArn': 'arn:aws:acm:us-east-1:123456789012:certificate/0a1b2c3d',
  'dashboardDomain.hostedZoneId': 'Z0123456789ABCDEFGHIJ',
};
const plain = synthesise({});
const second = synthesise({ ...EVERY_ADDITION, stackName: 'Second', egress: 'ipv6', mfa: 'required' });
const restored = synthesise({
  ...EVERY_ADDITION,
  ...{ restoreFromSnapshot: 'last', engineVersion: '17.10', adopt: KEPT, proxyName: 'kept-proxy' },
});

/** A value as text, in eu-west-1, with any other reference in angle brackets. */
function textOf(value) {
  if (typeof value === 'string') return value;
  if (value['Fn::Join']) return value['Fn::Join'][1].map(textOf).join(value['Fn::Join'][0]);
  const known = { 'AWS::Region': 'eu-west-1', 'AWS::URLSuffix': 'amazonaws.com', 'AWS::Partition': 'aws' };
  return known[value.Ref] ?? `<${value.Ref ?? value['Fn::GetAtt']?.join('.')}>`;
}
const variablesOf = (stack, name) => stack.lambda(name).Environment.Variables;
const invitationOf = (stack) =>
  textOf(stack.all('AWS::Cognito::UserPool')[0].AdminCreateUserConfig.InviteMessageTemplate.EmailMessage);

describe('a first deploy', () => {
  it('leaves only the database and what it stands in, if it fails', () => {
    const stranded = Object.values(plain.resources).filter(({ DeletionPolicy }) => DeletionPolicy === 'Retain');
    expect(stranded.filter(({ Type }) => !/^AWS::(RDS|EC2)::/.test(Type))).toEqual([]);
    const kept = ['AWS::Cognito::UserPool', 'AWS::S3::Bucket', 'AWS::Logs::LogGroup'].flatMap(plain.all);
    expect(new Set(kept.map((each) => `${each.DeletionPolicy} ${each.UpdateReplacePolicy}`))).toEqual(
      new Set(['RetainExceptOnCreate Retain']),
    );
  });

  it("fills the dashboard's bucket last", () => {
    const earlier = ['AWS::ApiGatewayV2::Route', 'AWS::CloudFront::Distribution', 'AWS::Cognito::UserPoolClient'];
    expect(plain.all('Custom::CDKBucketDeployment')[0].DependsOn).toEqual(
      expect.arrayContaining(earlier.flatMap(plain.all).map(({ id }) => id)),
    );
  });

  it('makes four routes at a time', () => {
    const routes = plain.all('AWS::ApiGatewayV2::Route');
    const ahead = routes.flatMap(({ DependsOn = [] }) =>
      DependsOn.filter((id) => routes.some((each) => each.id === id)),
    );
    expect(routes.filter(({ DependsOn }) => !DependsOn)).toHaveLength(4);
    expect([ahead.length, new Set(ahead).size]).toEqual([routes.length - 4, routes.length - 4]);
  });

  it('has at most 450 resources with every setting that adds one', () => {
    const withNat = synthesise(EVERY_ADDITION);
    for (const { resources } of [plain, second, restored, withNat])
      expect(Object.keys(resources).length).toBeLessThanOrEqual(450);
  });

  it('tells the CLI where the API and the queues are', () => {
    const queue = variablesOf(plain, 'job-worker').EXPORTS_QUEUE_URL;
    const [deadLetters] = plain.resources[queue.Ref].Properties.RedrivePolicy.deadLetterTargetArn['Fn::GetAtt'];
    expect(plain.outputs).toMatchObject({
      ApiUrl: { Value: { 'Fn::GetAtt': [plain.all('AWS::ApiGatewayV2::Api')[0].id, 'ApiEndpoint'] } },
      JobQueueUrl: { Value: queue },
      DeadLetterQueueUrl: { Value: { Ref: deadLetters } },
    });
  });
});

describe('an update', () => {
  const releases = join(PROJECT_ROOT, 'test/fixtures/releases');

  it('keeps every logical id of 0.1.0', () => {
    const ids = readFileSync(join(import.meta.dirname, 'released-ids.txt'), 'utf8')
      .trim()
      .split('\n');
    expect(ids.filter((id) => !plain.resources[id])).toEqual([]);
  });

  // The new route would be made before the old one is deleted, and the gateway refuses two that differ only so.
  it.each(readdirSync(releases))('renames no path parameter of %s', (release) => {
    const { paths } = JSON.parse(`${gunzipSync(readFileSync(join(releases, release, 'openapi.json.gz')))}`);
    const shapeOf = (path) => path.replaceAll(/\{.*?\}/g, '{}');
    const today = ROUTES.map(({ endpoint }) => endpoint.path);
    for (const path of Object.keys(paths))
      expect([...new Set(today.filter((each) => shapeOf(each) === shapeOf(path)))]).toEqual([path]);
  });

  it('finds the engine at the version that the template names', () => {
    expect(plain.all('AWS::RDS::DBCluster')).toMatchObject([{ EngineVersion: '17.9', AutoMinorVersionUpgrade: false }]);
  });
});

describe('a second stack', () => {
  it.each([
    ['AWS::CloudFront::OriginAccessControl', (each) => each.OriginAccessControlConfig.Name],
    ['AWS::CloudFront::ResponseHeadersPolicy', (each) => each.ResponseHeadersPolicyConfig.Name],
    ['AWS::CloudFront::Function', (each) => each.Name],
  ])('names its %s by stack and region', (type, nameOf) => {
    const [first, other] = [plain, second].map((stack) => textOf(nameOf(stack.all(type)[0])));
    expect(other).not.toBe(first);
    expect(other).toContain('eu-west-1');
    expect(other.length).toBeLessThanOrEqual(64);
  });

  it('has a proxy of its own name, or of the one given', () => {
    expect(second.all('AWS::RDS::DBProxy')[0].DBProxyName).toMatch(/^Second[a-zA-Z\d]{1,54}$/);
    expect(restored.all('AWS::RDS::DBProxy')[0].DBProxyName).toBe('kept-proxy');
  });

  it('needs a name that CloudFormation takes', () => {
    expect(() => readStackName(new App({ context: { stackName: '2 b' } }).node)).toThrow('stackName: must be');
  });
});

describe('a restored stack', () => {
  it("starts at its snapshot's version", () => {
    expect(restored.all('AWS::RDS::DBCluster')).toMatchObject([{ SnapshotIdentifier: 'last', EngineVersion: '17.10' }]);
  });

  it('signs people in through the kept pool', () => {
    expect(restored.all('AWS::Cognito::UserPool')).toEqual([]);
    for (const type of ['UserPoolClient', 'UserPoolDomain', 'ManagedLoginBranding'])
      expect(restored.all(`AWS::Cognito::${type}`)).toMatchObject([{ UserPoolId: KEPT.userPoolId }]);
    const { OIDC_ISSUER, USER_POOL_ID } = variablesOf(restored, 'accounts');
    expect(textOf(OIDC_ISSUER)).toBe(`https://cognito-idp.eu-west-1.amazonaws.com/${KEPT.userPoolId}`);
    expect(USER_POOL_ID).toBe(KEPT.userPoolId);
    expect(textOf(restored.resourcesAllowed('accounts', 'cognito-idp:AdminCreateUser')[0])).toContain(KEPT.userPoolId);
  });

  it.each([
    ['agent-releases', 'RELEASES_BUCKET', KEPT.installersBucket],
    ['jobs', 'EXPORTS_BUCKET', KEPT.exportsBucket],
  ])('lets %s read the kept bucket, over TLS alone', (name, variable, bucket) => {
    expect(variablesOf(restored, name)[variable]).toBe(bucket);
    expect(textOf(restored.resourcesAllowed(name, 's3:GetObject')[0])).toContain(`arn:aws:s3:::${bucket}/`);
    const { PolicyDocument } = restored.all('AWS::S3::BucketPolicy').find(({ Bucket }) => Bucket === bucket);
    expect(PolicyDocument.Statement).toMatchObject([
      { Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } },
    ]);
  });

  it.each(['connections', 'job-worker', 'alert-worker'])('gives %s the kept key', (name) => {
    expect(variablesOf(restored, name).SEALING_KEY_SECRET_ARN).toBe(KEPT.sealingKeyArn);
    expect(restored.resourcesAllowed(name, 'secretsmanager:GetSecretValue')).toEqual([KEPT.sealingKeyArn]);
  });
});

describe('signing in', () => {
  it('needs a second factor only when told to, and uses the issuer that the content policy names', () => {
    expect([plain, second].flatMap((stack) => stack.all('AWS::Cognito::UserPool'))).toMatchObject([
      { MfaConfiguration: 'OPTIONAL', IssuerConfiguration: { Type: 'ORIGINAL' } },
      { MfaConfiguration: 'ON', EnabledMfas: ['SOFTWARE_TOKEN_MFA'] },
    ]);
  });

  it('starts from the address in the invitation', () => {
    for (const stack of [plain, second])
      expect(invitationOf(stack)).toContain(
        ` ${textOf(stack.outputs.DashboardUrl.Value)} as {username} with the temporary password {####} `,
      );
  });

  it("works on the dashboard's own domain", () => {
    const [{ id, DistributionConfig }] = second.all('AWS::CloudFront::Distribution');
    expect(DistributionConfig).toMatchObject({
      Aliases: ['app.example.com'],
      ViewerCertificate: { AcmCertificateArn: EVERY_ADDITION['dashboardDomain.certificateArn'] },
    });
    const AliasTarget = { DNSName: { 'Fn::GetAtt': [id, 'DomainName'] } };
    expect(second.all('AWS::Route53::RecordSet').filter(({ Name }) => Name === 'app.example.com')).toMatchObject([
      { Properties: { Type: 'A', AliasTarget } },
      { Properties: { Type: 'AAAA', AliasTarget } },
    ]);
    expect(second.all('AWS::Cognito::UserPoolClient')[0].CallbackURLs).toContain('https://app.example.com/');
    expect(variablesOf(second, 'alert-worker').DASHBOARD_URL).toBe('https://app.example.com');
  });
});

describe('egress over IPv6', () => {
  const dualStackOrigin = (Client) =>
    new Client().config.endpointProvider({ Region: 'eu-west-1', UseDualStack: true, UseFIPS: false }).url.origin;

  it('has no NAT, and moves no subnet', () => {
    expect(['AWS::EC2::NatGateway', 'AWS::EC2::EIP'].flatMap(second.all)).toEqual([]);
    const rangesOf = (stack) => stack.all('AWS::EC2::Subnet').map(({ id, CidrBlock }) => [id, CidrBlock]);
    expect(rangesOf(second)).toEqual(rangesOf(plain));
  });

  it.each(FUNCTION_NAMES.filter((name) => name !== 'outbound'))('gives %s a way out before it starts', (name) => {
    const { VpcConfig, DependsOn } = second.lambda(name);
    expect(VpcConfig.Ipv6AllowedForDualStack).toBe(true);
    for (const { Ref } of VpcConfig.SubnetIds) {
      const inSubnet = (type) => second.all(type).find(({ SubnetId }) => SubnetId.Ref === Ref);
      const { RouteTableId } = inSubnet('AWS::EC2::SubnetRouteTableAssociation');
      const routes = second.all('AWS::EC2::Route').filter((each) => each.RouteTableId.Ref === RouteTableId.Ref);
      expect(routes).toMatchObject([{ DestinationIpv6CidrBlock: '::/0', EgressOnlyInternetGatewayId: {} }]);
      expect(DependsOn).toEqual(expect.arrayContaining([routes[0].id, inSubnet('AWS::EC2::SubnetCidrBlock').id]));
      expect(second.all('AWS::EC2::VPCEndpoint')[0].RouteTableIds).toContainEqual(RouteTableId);
    }
    const group = second.resources[VpcConfig.SecurityGroupIds[0]['Fn::GetAtt'][0]].Properties;
    expect(group.SecurityGroupEgress).toContainEqual(expect.objectContaining({ CidrIpv6: '::/0', ToPort: 443 }));
  });

  it('calls each service at the host that the SDK knows as dual-stack', () => {
    const variables = { ...variablesOf(second, 'job-worker'), ...variablesOf(second, 'alert-worker') };
    expect(textOf(variables.AWS_ENDPOINT_URL_LAMBDA)).toBe(dualStackOrigin(LambdaClient));
    expect(textOf(variables.AWS_ENDPOINT_URL_SESV2)).toBe('https://email.eu-west-1.api.aws');
    for (const url of [variables.EXPORTS_QUEUE_URL, variables.ALERTS_QUEUE_URL])
      expect(textOf(url).replace(/<\w+\.QueueName>$/, '')).toBe(`${dualStackOrigin(SQSClient)}/<AWS::AccountId>/`);
    // These two need no setting. The pool's signing keys are on its usual host.
    expect(dualStackOrigin(SecretsManagerClient)).toBe('https://secretsmanager.eu-west-1.amazonaws.com');
    expect(dualStackOrigin(CognitoIdentityProviderClient)).toBe('https://cognito-idp.eu-west-1.amazonaws.com');
  });
});
