import { describe, expect, it } from 'vitest';
import {
  API_FUNCTIONS,
  API_TIMEOUT_SECONDS,
  FALLBACK_FUNCTION,
  FUNCTION_NAMES,
  ROUTES,
} from '../../functions/index.ts';
import { routeKey } from '../../shared/http/endpoint.ts';
import { bundleDirectory } from '../../shared/paths.ts';
import { endOf, synthesise } from './template.ts';

const API_NAMES = Object.keys(API_FUNCTIONS);
const { resources, all, lambda, actionsOf, resourcesAllowed } = synthesise({
  'oidc.issuer': 'https://issuer.example',
  'oidc.audience': 'sightline',
});
const arnOf = (name) => ({ 'Fn::GetAtt': [lambda(name).id, 'Arn'] });

function sourcesAllowed(name) {
  return all('AWS::Lambda::Permission')
    .filter(({ FunctionName }) => FunctionName['Fn::GetAtt'][0] === lambda(name).id)
    .map(({ SourceArn }) => endOf(SourceArn));
}

describe('the API', () => {
  it('routes each declared endpoint to its function, and anything else to the fallback', () => {
    const routed = all('AWS::ApiGatewayV2::Route').map(({ RouteKey, Target }) => [
      RouteKey,
      resources[endOf(Target).Ref].Properties.IntegrationUri,
    ]);
    const declared = ROUTES.map(({ endpoint, functionName }) => [routeKey(endpoint), arnOf(functionName)]);
    expect(Object.fromEntries(routed)).toEqual({ ...Object.fromEntries(declared), $default: arnOf(FALLBACK_FUNCTION) });
    expect(routed).toHaveLength(declared.length + 1);
  });

  it.each(API_NAMES.filter((name) => name !== FALLBACK_FUNCTION))('calls %s under one permission', (name) => {
    expect(sourcesAllowed(name)).toEqual(['/*/*/*']);
  });

  it('may call the fallback from $default, whose source has no method or path', () => {
    expect(sourcesAllowed(FALLBACK_FUNCTION).sort()).toEqual(['/*/*', '/*/*/*']);
  });

  it.each(API_NAMES)('gives %s the application role, the issuer and no secret but one that it needs', (name) => {
    expect(resourcesAllowed(name, 'rds-db:connect').map(endOf)).toEqual(['/sightline_app']);
    const needed = name === 'connections' ? [lambda(name).Environment.Variables.SEALING_KEY_SECRET_ARN] : [];
    expect(resourcesAllowed(name, 'secretsmanager:GetSecretValue')).toEqual(needed);
    expect(lambda(name)).toMatchObject({
      Timeout: API_TIMEOUT_SECONDS,
      Environment: { Variables: { OIDC_ISSUER: 'https://issuer.example', OIDC_AUDIENCE: 'sightline' } },
    });
  });
});

describe.each(FUNCTION_NAMES)('the %s function', (name) => {
  it('is deployed from its bundle', () => {
    expect(lambda(name)).toMatchObject({
      Metadata: { 'aws:asset:path': bundleDirectory(name) },
      Handler: 'index.handler',
      Runtime: 'nodejs24.x',
      Architectures: ['arm64'],
    });
  });

  it('can find, reach and trust the database, unless it calls third parties', () => {
    if (name === 'outbound') {
      expect([lambda(name).VpcConfig, lambda(name).Environment]).toEqual([undefined, undefined]);
      return;
    }
    const [cluster] = all('AWS::RDS::DBCluster');
    const [ingress] = all('AWS::EC2::SecurityGroupIngress');
    expect(cluster.VpcSecurityGroupIds).toContainEqual(ingress.GroupId);
    expect(lambda(name).VpcConfig.SecurityGroupIds).toContainEqual(ingress.SourceSecurityGroupId);
    expect(lambda(name).Environment.Variables).toMatchObject({
      DATABASE_HOST: { 'Fn::GetAtt': [cluster.id, 'Endpoint.Address'] },
      DATABASE_PORT: `${ingress.FromPort}`,
      DATABASE_NAME: cluster.DatabaseName,
      NODE_EXTRA_CA_CERTS: '/var/runtime/ca-cert.pem',
    });
  });
});

describe('migrations', () => {
  const [migrations] = all('Custom::Migrations');

  it.each(API_NAMES)('finish before %s gets new code', (name) => {
    expect(lambda(name).DependsOn).toContain(migrations.id);
  });

  it('wait until the database can be reached', () => {
    const needed = [...all('AWS::RDS::DBInstance'), ...all('AWS::EC2::SecurityGroupIngress')].map(({ id }) => id);
    expect(needed).toHaveLength(2);
    expect(migrations.DependsOn).toEqual(expect.arrayContaining(needed));
  });

  it('run again for each version of the maintenance function', () => {
    const version = resources[migrations.version['Fn::GetAtt'][0]];
    expect(version.Properties.FunctionName).toEqual({ Ref: lambda('maintenance').id });
    expect(migrations.task).toBe('migrate');
  });

  it('may sign in as the owner and read both secrets', () => {
    const { OWNER_SECRET_ARN, OPERATOR_TOKEN_SECRET_ARN } = lambda('maintenance').Environment.Variables;
    const [{ MasterUsername }] = all('AWS::RDS::DBCluster');
    expect(resourcesAllowed('maintenance', 'rds-db:connect').map(endOf)).toEqual([`/${MasterUsername}`]);
    expect(resourcesAllowed('maintenance', 'secretsmanager:GetSecretValue')).toEqual(
      expect.arrayContaining([OWNER_SECRET_ARN, OPERATOR_TOKEN_SECRET_ARN]),
    );
  });
});

describe('export jobs', () => {
  const allowedTo = (action) => FUNCTION_NAMES.filter((name) => resourcesAllowed(name, action).length > 0).sort();

  it('keep their files private and encrypted, for seven days', () => {
    const bucket = resources[lambda('job-worker').Environment.Variables.EXPORTS_BUCKET.Ref].Properties;
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(bucket.BucketEncryption.ServerSideEncryptionConfiguration).toHaveLength(1);
    expect(bucket.VersioningConfiguration).toBeUndefined();
    expect(bucket.LifecycleConfiguration.Rules).toMatchObject([
      { ExpirationInDays: 7 },
      { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
    ]);
  });

  it('come back only after a worker must have ended, and end in a dead-letter queue', () => {
    const [source] = all('AWS::Lambda::EventSourceMapping');
    const queue = resources[source.EventSourceArn['Fn::GetAtt'][0]].Properties;
    expect(source).toMatchObject({ BatchSize: 1, FunctionResponseTypes: ['ReportBatchItemFailures'] });
    expect(lambda('job-worker').RecursiveLoop).toBe('Allow');
    expect(source.FunctionName).toEqual({ Ref: lambda('job-worker').id });
    expect(queue.VisibilityTimeout).toBeGreaterThan(lambda('job-worker').Timeout);
    expect(queue.RedrivePolicy.maxReceiveCount).toBe(5);
  });

  it('give each function only the rights that it uses', () => {
    expect(resourcesAllowed('job-worker', 'rds-db:connect').map(endOf)).toEqual(['/sightline_app']);
    expect(allowedTo('sqs:SendMessage')).toEqual([
      'accounts',
      'alert-worker',
      'apps',
      'connections',
      'directory',
      'ingest',
      'job-worker',
      'jobs',
    ]);
    expect(allowedTo('sqs:ChangeMessageVisibility')).toEqual(['alert-worker', 'job-worker']);
    expect(allowedTo('s3:GetObject')).toEqual(['agent-release-publishing', 'agent-releases', 'job-worker', 'jobs']);
    expect(allowedTo('s3:PutObject')).toEqual(['agent-release-publishing', 'job-worker', 'jobs']);
    expect(allowedTo('s3:DeleteObject')).toEqual(['accounts', 'directory', 'job-worker']);
  });
});

describe('alerts', () => {
  it('have a queue and a worker apart from those of jobs, and no right to mail without a sender', () => {
    const source = all('AWS::Lambda::EventSourceMapping').find(
      ({ FunctionName }) => FunctionName.Ref === lambda('alert-worker').id,
    );
    const [queueId] = source.EventSourceArn['Fn::GetAtt'];
    expect(resources[queueId].Properties.VisibilityTimeout).toBeGreaterThan(lambda('alert-worker').Timeout);
    expect(resourcesAllowed('ingest', 'sqs:SendMessage')).toEqual([source.EventSourceArn]);
    expect(lambda('job-worker').Environment.Variables.EXPORTS_QUEUE_URL.Ref).not.toBe(queueId);
    expect(actionsOf('alert-worker')).not.toContain('ses:SendEmail');
  });
});

describe('connections', () => {
  it('are called by a function that may only log, and that only the workers may invoke', () => {
    expect(actionsOf('outbound').filter((action) => !/^(logs|xray):/.test(action))).toEqual([]);
    const invoked = FUNCTION_NAMES.map((name) => [name, resourcesAllowed(name, 'lambda:InvokeFunction')]);
    expect(invoked.filter(([, arns]) => arns.length > 0)).toEqual([
      ['job-worker', [arnOf('outbound')]],
      ['alert-worker', [arnOf('outbound')]],
    ]);
    expect(sourcesAllowed('outbound')).toEqual([]);
    expect(JSON.stringify(resources)).not.toMatch(
      /SIGHTLINE_PROVIDER_URL|DELIVERS_TO_LOOPBACK|AWS_ENDPOINT_URL|"SEALING_KEY"/,
    );
  });

  it('have a key that outlives the stack, and that three functions may read', () => {
    const { Ref } = lambda('job-worker').Environment.Variables.SEALING_KEY_SECRET_ARN;
    expect(resources[Ref].DeletionPolicy).toBe('RetainExceptOnCreate');
    const mayRead = (name) => resourcesAllowed(name, 'secretsmanager:GetSecretValue').some((arn) => arn.Ref === Ref);
    expect(FUNCTION_NAMES.filter(mayRead)).toEqual(['connections', 'job-worker', 'alert-worker']);
  });

  it('are looked for every three hours, so that the database can pause', () => {
    expect(all('AWS::Events::Rule').find(({ id }) => id.includes('Tick'))).toMatchObject({
      ScheduleExpression: 'cron(15 0/3 * * ? *)',
      Targets: [{ Arn: arnOf('job-worker'), Input: '{"tick":true}' }],
    });
  });
});

describe('uploaded logs', () => {
  const { Ref: id } = lambda('jobs').Environment.Variables.UPLOADS_BUCKET;
  const allowedTo = (action) =>
    FUNCTION_NAMES.filter((name) => JSON.stringify(resourcesAllowed(name, action)).includes(id));

  it('wait for a day at most, in a private bucket that keeps no versions', () => {
    const bucket = resources[id].Properties;
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(bucket.VersioningConfiguration).toBeUndefined();
    expect(bucket.LifecycleConfiguration.Rules[0]).toMatchObject({ ExpirationInDays: 1 });
  });

  it('can be sent by the dashboard', () => {
    expect(resources[id].Properties.CorsConfiguration.CorsRules).toMatchObject([{ AllowedMethods: ['PUT'] }]);
    expect(JSON.stringify(all('AWS::CloudFront::ResponseHeadersPolicy'))).toContain(`["${id}","RegionalDomainName"]`);
  });

  it('are written only through the API, and read only by the worker', () => {
    expect(['s3:PutObject', 's3:GetObject', 's3:DeleteObject'].map(allowedTo)).toEqual([
      ['jobs'],
      ['job-worker'],
      ['job-worker'],
    ]);
  });
});

describe('agent releases', () => {
  it('are kept in a private, encrypted and versioned bucket', () => {
    const bucket = all('AWS::S3::Bucket').find(({ id }) => id.includes('Installers'));
    expect(bucket).toMatchObject({ VersioningConfiguration: { Status: 'Enabled' }, BucketEncryption: {} });
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  });

  it('throttle each public route', () => {
    const [{ RouteSettings }] = all('AWS::ApiGatewayV2::Stage');
    for (const endpoint of API_FUNCTIONS['agent-releases']) {
      expect(RouteSettings[routeKey(endpoint)].ThrottlingRateLimit).toBe(20);
    }
  });
});

describe('the default size', () => {
  it("is one instance that pauses when idle, and asks nothing of a new account's Lambda quota", () => {
    expect(all('AWS::RDS::DBInstance')).toHaveLength(1);
    expect(all('AWS::RDS::DBProxy')).toEqual([]);
    expect(all('AWS::RDS::DBCluster')[0].ServerlessV2ScalingConfiguration.MinCapacity).toBe(0);
    expect(all('AWS::Lambda::Function').filter((each) => each.ReservedConcurrentExecutions)).toEqual([]);
  });
});

it('makes no user pool beside an issuer of your own', () => {
  expect(all('AWS::Cognito::UserPool')).toEqual([]);
  expect(lambda('accounts').Environment.Variables.USER_POOL_ID).toBeUndefined();
});
